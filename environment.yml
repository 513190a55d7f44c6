# The same packages as pyproject.toml with its test extra. A test keeps the two in step.
name: psolab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - babel>=2.10
  - charset-normalizer>=3.3
  - cloudpickle>=3.0
  - cma>=4.0
  - defusedxml>=0.7.1
  - distributed>=2024.8
  - hatchling>=1.27
  - hypothesis>=6.100
  - ipykernel>=6.17
  - ipywidgets>=7.7
  - jupyterlab>=4.2
  - loky>=3.5
  - matplotlib>=3.8
  - nbclient>=0.10,<0.12
  - nbconvert>=7.16
  - nbgrader>=0.9.6,<0.10
  - nbval>=0.11
  - numpy>=1.26
  - openpyxl>=3.1
  - pillow>=10.1
  - psutil>=5.9
  - pytest>=8.2
  - pytest-xdist>=3.6
  - pyyaml>=6.0.1
  - scipy>=1.12
  - tqdm>=4.66
  - pip
  - pip:
      - moocore>=0.1.7
      - playwright>=1.45
      - sphinx-mathjax-offline>=0.0.2
      - sphinx-revealjs>=3.0
      - --editable .

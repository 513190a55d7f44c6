name: tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python start.py test

  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        check: [narrow, oldest, wheel, git, colab, export]
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.check == 'colab' && '3.13' || '3.11' }}
      - run: python -m pip install --editable ".[test]"
      - run: python tools/elsewhere.py ${{ matrix.check }}

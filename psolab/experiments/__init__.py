"""Many runs, and what can be said about them.

``batches.py`` advances the runs, ``runs.py`` holds their statistics, and ``repeat.py`` and
``sweep.py`` are the two ways in.
"""

"""Comparing rules fairly: ``call.py`` makes the runs, and ``standings.py`` ranks them."""

"""Several objectives: the same moves, with an archive of trade-offs in place of gbest.

Reading order: ``dominance.py`` (which point is better), ``archive.py`` (the front so far),
``flight.py`` (one move), ``call.py`` (the way in).
"""

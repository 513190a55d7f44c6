"""The swarm engine. A serial run needs NumPy and nothing else.

Reading order:

1. ``rule.py``      the update rule, equations (1) and (2) of the lessons
2. ``bests.py``     pbest and gbest, equations (3) and (4)
3. ``flight.py``    one move of a swarm, or of many swarms at once
4. ``swarm.py``     the swarm that you step by hand
5. ``optimize.py``  the loop around it, with ``stopping.py`` to end it
6. ``elite.py``     what ``presets.ADAPTIVE`` learns as it flies, put to use by ``adaptation.py``

The other files check input, or hold one option each (``walls.py``, ``topology.py``,
``constraints.py``, ``slack.py``, ``restarts.py``, ``integers.py``, ``workers.py``,
``ask_tell.py``, ``scipy_method.py``).

Arrays have the particle first and the dimension last: ``(n, D)`` for one run and
``(n, runs, D)`` for many, so the same lines serve both.
"""

"""Handing the course over: ``copying.py`` to a student's folder, ``site.py`` as web pages."""

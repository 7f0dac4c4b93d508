"""The queue over several machines: its stores on Redis, and its jobs on Celery workers.

This needs the extra ``[cluster]``, and is imported only when ``STOKESWEB_REDIS_URL`` is set.
"""

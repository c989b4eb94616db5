"""The Sondage app and its command line. Only `wsgi.server` and `worker.app` are promised."""

__all__: list[str] = []

web: gunicorn dashboard.wsgi:server --bind "${SONDAGE_HOST:-0.0.0.0}:${PORT:-8050}" --workers 2 --threads 8

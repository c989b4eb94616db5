web: gunicorn dashboard.wsgi:server --bind "${SONDAGE_HOST:-0.0.0.0}:${PORT:-8050}" --workers "${WEB_CONCURRENCY:-2}" --threads 8
worker: celery --app dashboard.worker worker --pool threads --concurrency "${SONDAGE_JOBS:-2}" --loglevel INFO

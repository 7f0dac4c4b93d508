"""WSGI entry point: ``gunicorn --preload --workers 2 --threads 8 app:server``."""

from stokesweb.web import create_server

server = create_server()

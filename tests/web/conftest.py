import pytest
from flask import Flask

import app
from callbacks.guard import Guard


@pytest.fixture
def guarded(monkeypatch):
    """The dashboard behind a guard with these settings."""

    def client(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"SHIPMODEL_{name}", value)
        front = Flask(__name__)
        front.wsgi_app = lambda environ, start: Flask.wsgi_app(app.server, environ, start)
        front.wsgi_app = Guard(front, list)
        return front.test_client()

    return client

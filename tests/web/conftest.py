from functools import partial
from types import SimpleNamespace

import pytest
from flask import Flask
from werkzeug.security import generate_password_hash

import app
from callbacks.guard import Guard
from shipmodel.files import users


@pytest.fixture
def quick_hashes(monkeypatch):
    """The real hash is slow on purpose. A stored one names its method, so it is checked as any other."""
    quick = partial(generate_password_hash, method="scrypt:256:8:1")
    monkeypatch.setattr(users, "generate_password_hash", quick)


@pytest.fixture
def guarded(monkeypatch):
    """The dashboard behind a guard with these settings. The limit on wrong passwords never runs out."""
    monkeypatch.setattr("callbacks.throttle.time", SimpleNamespace(monotonic=lambda: 0.0))

    def client(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"SHIPMODEL_{name}", value)
        front = Flask(__name__)
        front.wsgi_app = lambda environ, start: Flask.wsgi_app(app.server, environ, start)
        front.wsgi_app = Guard(front, list)
        return front.test_client()

    return client

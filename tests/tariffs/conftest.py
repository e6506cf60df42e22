import pytest

from tariffs.engine import pipeline


@pytest.fixture
def meanwhile(monkeypatch):
    """Has something happen each time that the engine is about to take the named step."""

    def arrange(step, action):
        real = getattr(pipeline, step)

        def interrupted(*args, **kwargs):
            action()
            return real(*args, **kwargs)

        monkeypatch.setattr(pipeline, step, interrupted)

    return arrange

import math

import pytest

from sqpl._portfolio.cubes import beside


@pytest.fixture
def cubes_alone(monkeypatch):
    """The race would decide a small formula before any cube."""
    monkeypatch.setattr(beside, "_HEAD_START_SECONDS", math.inf)

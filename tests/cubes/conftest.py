import math

import pytest

from sqpl._portfolio import driver


@pytest.fixture
def cubes_alone(monkeypatch):
    """The race would decide a small formula before any cube."""
    monkeypatch.setattr(driver, "_HEAD_START_SECONDS", math.inf)

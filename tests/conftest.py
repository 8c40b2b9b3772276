"""Hypothesis is seeded and quick by default; SQPL_EXAMPLES=N runs N fresh examples per test."""

import os

from hypothesis import HealthCheck, settings

_EXAMPLES = os.environ.get("SQPL_EXAMPLES")
settings.register_profile(
    "sqpl",
    max_examples=int(_EXAMPLES or 150),
    derandomize=_EXAMPLES is None,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("sqpl")

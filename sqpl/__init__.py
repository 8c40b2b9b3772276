"""A solver for quantified Boolean formulas that proves its answers.

>>> import sqpl
>>> formula = sqpl.Formula([("a", [1]), ("e", [2])], [[1, 2], [-1, -2]])
>>> sqpl.solve(formula, certificate=True).certificate.evaluate({1: True})
{2: False}

The names in `__all__` are the whole public interface. Every module below is private.
"""

import importlib as _importlib
import typing as _typing

__version__ = "0.1.0"

__all__ = [
    "Certificate",
    "Check",
    "Formula",
    "InputError",
    "Result",
    "SolverError",
    "check",
    "read",
    "read_certificate",
    "solve",
]

if _typing.TYPE_CHECKING:
    from sqpl._api import (
        Certificate,
        Check,
        Formula,
        InputError,
        Result,
        SolverError,
        check,
        read,
        read_certificate,
        solve,
    )
else:
    # Loaded on first use, so that the command line can prepare the process before numpy starts.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'sqpl' has no attribute {name!r}")
        return getattr(_importlib.import_module("sqpl._api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

"""Make a process ready to fork copies of itself that answer at once."""

import io
import pkgutil
from contextlib import suppress
from importlib import import_module

import sqpl
from sqpl._runtime.child import fork_dependent

__all__ = ["fork_dependent", "warm_up"]

# Their libraries take long to load, or only commands that are never served use them.
_LEFT_OUT = "sqpl.__main__", "sqpl._bench", "sqpl._cli.bench", "sqpl._runtime.cluster"
_LIBRARIES = "bz2", "gzip", "json", "lzma", "psutil"  # sqpl imports these when it needs them.
_SAMPLES = (
    b"p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n-2 3 0\n2 -3 0\n",
    b"#QCIR-G14\nexists(1)\nforall(2)\nexists(3)\noutput(5)\n4 = xor(2, 3)\n5 = and(1, 4)\n",
)


def warm_up() -> None:
    """Import all that a call may need, and fill the caches that every first call would."""
    for name in _LIBRARIES:
        with suppress(ImportError):
            import_module(name)
    _import_all("sqpl")
    for sample in _SAMPLES:
        sqpl.solve(sqpl.read(io.BytesIO(sample)))


def _import_all(name: str) -> None:
    if not name.startswith(_LEFT_OUT):
        with suppress(ImportError):  # An optional library is missing.
            folders = getattr(import_module(name), "__path__", [])
            for module in pkgutil.iter_modules(folders, f"{name}."):
                _import_all(module.name)

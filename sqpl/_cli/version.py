"""The text of `sqpl --version`."""

from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

import sqpl


def version_text() -> str:
    compiled = all(
        any(types.with_suffix(suffix).exists() for suffix in EXTENSION_SUFFIXES)
        for types in Path(sqpl.__file__).parent.rglob("*.pxd")
    )
    loops = "compiled" if compiled else "plain Python (slow path: built without a C compiler)"
    diagrams = "CUDD" if find_spec("dd.cudd") else "dd.autoref (slow path: dd has no CUDD here)"
    return f"sqpl {sqpl.__version__}\nhot loops: {loops}\ndecision diagrams: {diagrams}"

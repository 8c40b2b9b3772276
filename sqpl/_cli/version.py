"""The text of `sqpl --version`."""

from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

import sqpl
from sqpl._api.symbolic import package


def version_text() -> str:
    compiled = all(
        any(types.with_suffix(suffix).exists() for suffix in EXTENSION_SUFFIXES)
        for types in Path(sqpl.__file__).parent.rglob("*.pxd")
    )
    loops = "compiled" if compiled else "plain Python (slow path: built without a C compiler)"
    diagrams = package()
    if diagrams == "dd.autoref":
        diagrams += " (slow path: neither CUDD nor oxidd is here)"
    rewriting = "aigverse" if find_spec("aigverse") else "none (aigverse is missing)"
    parts = f"hot loops: {loops}\ndecision diagrams: {diagrams}\ncircuit rewriting: {rewriting}"
    return f"sqpl {sqpl.__version__}\n{parts}"

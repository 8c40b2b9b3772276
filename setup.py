"""Compile every module that has a .pxd file beside it. The rest is in pyproject.toml.

SQPL_BUILD=checked keeps bounds checks in the compiled code; SQPL_BUILD=pure compiles nothing.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

BUILD = os.environ.get("SQPL_BUILD", "fast")
CHECKED = BUILD == "checked"
JOBS = min(4, os.cpu_count() or 1)


def extensions() -> list[Extension]:
    if BUILD == "pure":
        return []
    flags = [] if os.name == "nt" else ["-O0" if CHECKED else "-O2", "-g0"]
    modules = [
        Extension(
            ".".join(types.with_suffix("").parts),
            [str(types.with_suffix(".py"))],
            extra_compile_args=flags,
        )
        for types in sorted(Path("sqpl").rglob("*.pxd"))
    ]
    compiled: list[Extension] = cythonize(
        modules,
        build_dir=f"build/{BUILD}",
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    )
    for module in compiled:
        module.optional = True  # Without a C compiler the same files run as Python.
    return compiled


setup(
    ext_modules=extensions(),
    options={"build": {"build_base": f"build/{BUILD}"}, "build_ext": {"parallel": JOBS}},
)

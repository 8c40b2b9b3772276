"""List the dependencies, and compile every module that has a .pxd file beside it.

The rest is in pyproject.toml.

SQPL_BUILD=checked keeps bounds checks in the compiled code; SQPL_BUILD=pure compiles nothing.
"""

import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

BUILD = os.environ.get("SQPL_BUILD", "fast")
CHECKED = BUILD == "checked"
# Cython's memoryview support, compiled once instead of into every module, saves most of the build.
SHARED = "sqpl._containers._cython_shared"
JOBS = min(4, os.cpu_count() or 1)


def dependencies() -> list[str]:
    """They are here since no environment marker tells Alpine's musl from glibc."""
    everywhere = ["dd>=0.6,<0.7", "numpy>=2.0", "psutil>=5.9", "python-sat>=1.9.dev27,<1.10"]
    aigverse, oxidd = "aigverse>=0.1.7,<0.2", "oxidd>=0.13,<0.14"
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        return [*everywhere, oxidd]
    aigverse_has_a_wheel = (
        "(sys_platform == 'linux' and platform_machine == 'x86_64')"
        " or (sys_platform == 'linux' and platform_machine == 'aarch64')"
        " or (sys_platform == 'darwin' and platform_machine == 'arm64')"
        " or sys_platform == 'win32'"
    )
    dd_lacks_cudd = (
        "sys_platform != 'linux' or platform_machine != 'x86_64' or python_version >= '3.14'"
    )
    return [*everywhere, f"{aigverse}; {aigverse_has_a_wheel}", f"{oxidd}; {dd_lacks_cudd}"]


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
    shared_source = f"build/{BUILD}/{SHARED.replace('.', '/')}.c"
    Path(shared_source).parent.mkdir(parents=True, exist_ok=True)
    modules.append(Extension(SHARED, [shared_source], extra_compile_args=flags))
    compiled: list[Extension] = cythonize(
        modules,
        build_dir=f"build/{BUILD}",
        shared_utility_qualified_name=SHARED,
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
    install_requires=dependencies(),
    ext_modules=extensions(),
    options={"build": {"build_base": f"build/{BUILD}"}, "build_ext": {"parallel": JOBS}},
)

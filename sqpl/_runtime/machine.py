"""How many cores and how much memory this machine, or its container, lets a process have."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress


def available_cores(root: str = "") -> int:
    """Return the cores that this process may run on, or as many as its CPU quota keeps busy."""
    cores = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for group in _control_groups(root, "cpu"):
        version_1 = _text(f"{group}/cpu.cfs_quota_us") + _text(f"{group}/cpu.cfs_period_us")
        match (_text(f"{group}/cpu.max") or version_1).split():
            case [quota, period] if quota.isdecimal():  # No quota is written "max" or "-1".
                cores.append(math.ceil(int(quota) / int(period)))
    return min(count or 1 for count in cores)


def capacity(root: str = "") -> int:
    """Return the machine's memory, or the lowest limit that is set for this process."""
    if not hasattr(os, "sysconf"):
        import psutil

        return psutil.virtual_memory().total
    # Beyond `memory.high` nothing is killed, but everything is slowed to a crawl.
    names = "memory.max", "memory.high", "memory.limit_in_bytes"
    texts = [
        _text(f"{group}/{name}") for group in _control_groups(root, "memory") for name in names
    ]
    limits = [int(text) for text in texts if text.strip().isdecimal()]
    return min([os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), *limits, *ulimits()])


def ulimits() -> list[int]:
    """Return the bytes of `ulimit -v` and `ulimit -d`, if set. Beyond them, allocations fail."""
    if os.name != "posix":
        return []
    import resource

    soft = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return [limit for limit in soft if limit != resource.RLIM_INFINITY]


def kills_for_memory() -> int:
    """Return how many processes Linux has killed for lack of memory, in any control group."""
    _, found, rest = _text("/proc/vmstat").partition("\noom_kill ")
    return int(rest.split()[0]) if found else 0


def _control_groups(root: str, controller: str) -> Iterator[str]:
    """Yield the folders of this process's group and of those above it, whose limits bind it too.

    A container sees its own group as the top one.
    """
    for membership in _text(f"{root}/proc/self/cgroup").splitlines():
        _, controllers, group = membership.split(":", 2)
        if not controllers or controller in controllers.split(","):
            # Version 1 names its controllers, and has a tree for each.
            mount = f"{root}/sys/fs/cgroup/{controller if controllers else ''}"
            parts = group.rstrip("/").split("/")
            yield from (mount + "/".join(parts[: depth + 1]) for depth in range(len(parts)))


def _text(path: str) -> str:
    """Return "" for a file that this system lacks. pathlib would slow down every start."""
    with suppress(OSError), open(path, errors="surrogateescape") as file:
        return file.read()
    return ""

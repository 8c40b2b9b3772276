"""How much memory processes use."""

from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from psutil import Process

MEGABYTE = 1 << 20


def resident_bytes(pid: int, descendants: bool = False) -> int:
    import psutil

    total = 0
    for process in _family(pid, descendants):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def proportional_bytes(pid: int, descendants: bool = False, shared: bool = True) -> int:
    """Return the proportional set size, or the resident one where the system does not tell.

    Without `shared`, only the pages that the process has to itself count.
    """
    import psutil

    total = 0
    for process in _family(pid, descendants):
        try:
            sizes = process.memory_full_info()
            total += sizes.pss if shared else sizes.uss
        except (psutil.Error, AttributeError):
            total += resident_bytes(process.pid)
    return total


def _family(pid: int, descendants: bool) -> "list[Process]":
    import psutil

    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)] if descendants else [process]
    except psutil.Error:
        return []

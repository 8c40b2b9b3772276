"""Tell pipes, devices and open descriptors from regular files, and one file from another."""

import os
import stat
from collections.abc import Iterator

_MOST_LINKS = 40  # Linux gives up on a path after as many.


def is_special(path: str | os.PathLike[str]) -> bool:
    """Tell a pipe, socket or device, which can be neither replaced nor read again."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def is_same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    """Tell whether two paths lead to one regular file, or would once it is written."""
    if os.path.exists(first) and os.path.exists(second):
        # Only fstat looks through /dev/fd on every system.
        one, other = (
            os.stat(path if (descriptor := descriptor_named_by(path)) is None else descriptor)
            for path in (first, second)
        )
        return stat.S_ISREG(one.st_mode) and os.path.samestat(one, other)
    return os.path.realpath(first) == os.path.realpath(second)


def descriptor_named_by(path: str | os.PathLike[str]) -> int | None:
    """Return 1 for /dev/stdout, 63 for /dev/fd/63, and None for a path that names no descriptor.

    Opening such a path anew fails for a socket, and truncates a file that the shell appends to.
    """
    descriptors = os.path.realpath("/dev/fd")
    for link in links_from(path):
        folder, name = os.path.split(link)
        if name.isdecimal() and os.path.realpath(folder) == descriptors:
            return int(name) if os.path.lexists(link) else None
    return None


def links_from(path: str | os.PathLike[str]) -> Iterator[str]:
    """Yield the path, and then each one that its symbolic links lead to."""
    for _ in range(_MOST_LINKS):
        yield os.fspath(path)
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))

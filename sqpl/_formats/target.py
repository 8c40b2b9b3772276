"""Replace a file in one step, so that no half of it is left. Write to pipes directly."""

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import IO, Any

from sqpl._errors import InputError
from sqpl._formats.streams import descriptor_named_by, is_special

_PACKINGS = (".gz", ".bz2", ".xz")


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise the OSError that writing would, so that no long run ends in it."""
    real = os.path.realpath(path)
    folder = os.path.dirname(real)
    if os.path.isdir(real):
        code = errno.EISDIR
    elif (descriptor := descriptor_named_by(path)) is not None:
        code = 0 if _is_open_for_writing(descriptor) else errno.EBADF
    elif is_special(path):
        code = 0 if os.access(path, os.W_OK) else errno.EACCES
    elif not os.path.isdir(folder):
        code = errno.ENOENT
    elif _is_read_only(real):
        code = errno.EACCES
    else:
        code = 0 if os.access(folder, os.W_OK) else errno.EACCES
    if code:
        raise OSError(code, os.strerror(code), os.fspath(path))


def write_whole(path: str | os.PathLike[str], chunks: Iterable[bytes]) -> None:
    """Replace `path` in one step, so that a failure leaves an older file as it was.

    The new file has the older one's permissions, and a read-only file is not replaced. A pipe, a
    device or an open descriptor such as /dev/stdout is written in place.
    """
    try:
        if (descriptor := descriptor_named_by(path)) is not None:
            if descriptor == 1 and sys.stdout is not None:
                sys.stdout.flush()  # What was printed earlier comes first.
            with open(descriptor, "wb", closefd=False) as stream:
                stream.writelines(chunks)
        elif is_special(path):
            with open(path, "wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(os.path.realpath(path), chunks)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def remove_older(path: str | os.PathLike[str]) -> None:
    """Remove the file that `write_whole` would replace, so that nobody takes it for a result."""
    if descriptor_named_by(path) is None and os.path.isfile(path):
        require_writable(path)
        os.unlink(os.path.realpath(path))


def append_after(path: str | os.PathLike[str], length: int, content: bytes) -> int:
    """Drop what a crash has left beyond `length`, append durably, and return the new length."""
    with open(path, "ab") as file:
        file.truncate(length)
        length += file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return length


@contextmanager
def locked_folder(folder: str | os.PathLike[str], if_taken: str) -> Iterator[None]:
    """Make the folder if need be, and keep other writers out of it."""
    import fcntl

    if os.path.exists(folder) and not os.path.isdir(folder):
        raise OSError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), os.fspath(folder))
    os.makedirs(folder, exist_ok=True)
    lock = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(if_taken, os.fspath(folder)) from None
        except OSError:
            pass  # Some network file systems cannot lock a folder.
        yield
    finally:
        os.close(lock)


def without_packing(path: str | os.PathLike[str]) -> str:
    stem, extension = os.path.splitext(path)
    return stem if extension.lower() in _PACKINGS else os.fspath(path)


def packed_for(path: str | os.PathLike[str], chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the chunks, packed if the file's name says so."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in _PACKINGS:
        yield from chunks
        return
    import bz2
    import lzma
    import zlib

    gzip = partial(zlib.compressobj, wbits=16 + zlib.MAX_WBITS)  # With gzip's frame.
    packers: dict[str, Any] = {".gz": gzip, ".bz2": bz2.BZ2Compressor, ".xz": lzma.LZMACompressor}
    packer = packers[extension]()
    yield from map(packer.compress, chunks)
    yield packer.flush()


def _is_open_for_writing(descriptor: int) -> bool:
    import fcntl

    return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY


def _is_read_only(path: str) -> bool:
    """The mode counts for root too, whom `os.access` allows everything."""
    return os.path.exists(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK))


def _replace(path: str, chunks: Iterable[bytes]) -> None:
    if _is_read_only(path):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    older = os.stat(path) if os.path.isfile(path) else None
    mode = 0o600 if older else 0o666  # Nobody else may open it before it has its permissions.
    draft = os.path.join(os.path.dirname(path), f".sqpl-{os.urandom(6).hex()}")

    def fill(stream: IO[bytes]) -> None:
        if older:
            _inherit_permissions(stream.fileno(), older)
        stream.writelines(chunks)
        stream.flush()

    try:
        if not _written_unseen(draft, mode, fill):
            with open(os.open(draft, os.O_CREAT | os.O_EXCL | os.O_WRONLY, mode), "wb") as stream:
                fill(stream)
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def _inherit_permissions(descriptor: int, older: os.stat_result) -> None:
    """If the group cannot be kept, its rights do not pass to another group."""
    for owner, group in (-1, older.st_gid), (older.st_uid, -1):
        with suppress(OSError):
            os.fchown(descriptor, owner, group)
    lost = 0 if os.fstat(descriptor).st_gid == older.st_gid else stat.S_IRWXG
    with suppress(OSError):  # Some file systems, such as FAT, have no modes.
        os.fchmod(descriptor, older.st_mode & 0o777 & ~lost)


def _written_unseen(path: str, mode: int, fill: Callable[[IO[bytes]], None]) -> bool:
    """Name the file only once it is whole, so that not even SIGKILL leaves a part of it."""
    with ExitStack() as stack:
        try:
            descriptors = os.open("/proc/self/fd", os.O_RDONLY)
            stack.callback(os.close, descriptors)
            unnamed = os.open(os.path.dirname(path), os.O_TMPFILE | os.O_WRONLY, mode)
        except (AttributeError, OSError):  # Only Linux has this, and not on every file system.
            return False
        with open(unnamed, "wb") as stream:
            fill(stream)
            os.link(str(unnamed), path, src_dir_fd=descriptors, follow_symlinks=True)
    return True

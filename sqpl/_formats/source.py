"""Read the bytes of a file, and unpack them if they are compressed."""

import codecs
import io
import os
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import IO, TypeAlias

from sqpl._errors import InputError
from sqpl._formats.streams import descriptor_named_by, is_special

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

MOST_BYTES = 2**31 - 2  # Positions in the text are 32-bit integers.
_CHUNK = 1 << 22
_PACKINGS = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ\x00": "xz", b"]\x00\x00": "xz"}
_MODULES = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}
_OTHER_PACKINGS = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<input>"


def read_bytes(source: Source) -> bytes:
    """Return the content of a path or open file, unpacked. The packing is told from the content."""
    name = name_of(source)
    try:
        with _opened(source) as stream:
            content = _drained(stream, name)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", name) from None
    except UnicodeDecodeError as error:
        raise InputError(f"cannot be read as {error.encoding} text", name) from None
    for magic, packing in _OTHER_PACKINGS.items():
        if content.startswith(magic):
            raise InputError(f"is a {packing} archive; unpack it, or use gzip, bzip2 or xz", name)
    for magic, packing in _PACKINGS.items():
        if content.startswith(magic):
            return _unpacked(content, packing, name)
    return content


def as_text(content: bytes, name: str) -> bytes:
    """Return ASCII or UTF-8 text with a line feed at each line's end and no byte order mark."""
    if b"\x00" in content[:4096]:
        raise InputError("is a binary file, or text in UTF-16 or UTF-32; save it as UTF-8", name)
    content = content.removeprefix(codecs.BOM_UTF8)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not content.isascii():
        # Copying from a web page or a paper brings no-break spaces and typeset minus signs.
        content = content.replace("\xa0".encode(), b" ").replace("\u2212".encode(), b"-")
    return content


def decoded(text: bytes, name: str) -> str:
    """Return the characters of a text whose words are names, so that no two become one."""
    try:
        return text.decode()
    except UnicodeDecodeError as error:
        cause = f"the byte {text[error.start]:#x} is not UTF-8; save the file as UTF-8"
        raise InputError(cause, name, text.count(b"\n", 0, error.start) + 1) from None


def _opened(source: Source) -> AbstractContextManager[IO[bytes] | IO[str]]:
    if not isinstance(source, str | os.PathLike):
        return nullcontext(source)
    descriptor = descriptor_named_by(source) if is_special(source) else None
    return open(source if descriptor is None else descriptor, "rb", closefd=descriptor is None)


def _drained(stream: IO[bytes] | IO[str], name: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk.encode(errors="surrogatepass") if isinstance(chunk, str) else chunk)
        if content.tell() > MOST_BYTES:
            raise InputError("is larger than the limit of 2 GB unpacked", name)
    return content.getvalue()


def _unpacked(content: bytes, packing: str, name: str) -> bytes:
    import lzma
    import zlib

    try:
        with import_module(_MODULES[packing]).open(io.BytesIO(content)) as stream:
            return _drained(stream, name)
    except EOFError:
        raise InputError(f"the {packing} archive is cut short", name) from None
    except (OSError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"the {packing} archive is damaged ({error})", name) from None

"""Tell a proof's format from its content, and pick the writer for its kind."""

import re
from collections.abc import Iterator

from sqpl._formats import expansion, qrp
from sqpl._formats.source import as_text
from sqpl._formula.document import Document
from sqpl._formula.errors import InputError
from sqpl._formula.proof import Proof, Resolution

_BINARY = b"p bqrp"
_HEADER = re.compile(rb"(?:\s*+c[^\n]*+)*+\s*+p[ \t]+(qrp|exp)\b")


def is_proof(content: bytes, source: str) -> bool:
    if content.startswith((_BINARY, b"aig ")):
        return content.startswith(_BINARY)
    return _HEADER.match(as_text(content, source)) is not None


def parse(content: bytes, source: str) -> Proof:
    """Return the proof over the user's variable numbers."""
    if content.startswith(_BINARY):
        return qrp.parse_binary(content, source)
    text = as_text(content, source)
    header = _HEADER.match(text)
    if header is None:
        raise InputError("is no proof: it must begin with `p qrp`, `p bqrp` or `p exp`", source, 1)
    return (qrp.parse if header[1] == b"qrp" else expansion.parse)(text, source)


def render(document: Document, proof: Proof) -> Iterator[bytes]:
    """Yield the file for a proof over the document's own variables."""
    if isinstance(proof, Resolution):
        return qrp.render(document, proof)
    return expansion.render(proof.renumbered(document.names.take))

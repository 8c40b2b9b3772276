"""Tell a proof's format from its content, and pick the writer for its kind."""

import re
from collections.abc import Iterator

from sqpl._errors import InputError
from sqpl._formats import expansion, qrp, qute
from sqpl._formats.detection import is_aiger
from sqpl._formats.source import as_text
from sqpl._formula.document import Document
from sqpl._steps.proof import Derivation, Resolution

# A trace is a solver's output, so other lines may come first. None of those begins with a number.
_OTHER_LINES = rb"(?:[ \t]*+(?:[^\d\n\0][^\n\0]*+)?+\n)*?[ \t]*+"
_BINARY = re.compile(_OTHER_LINES + rb"p bqrp")
_QRP = re.compile(_OTHER_LINES + rb"(p[ \t]+qrp\b)")
# Qute's trace begins with the prefix, and thus differs from QDIMACS by having no header.
_QUTE = re.compile(rb"(?:(?![ \t]*+p\s)[^\n]*+\n)*?[ \t]*+([ae](?:[ \t]++\d++)++[ \t]*+\n)")
_EXPANSION = re.compile(rb"(?:\s*+c[^\n]*+)*+\s*+p[ \t]+exp\b")


def is_proof(content: bytes, source: str) -> bool:
    if is_aiger(content):
        return False
    if _BINARY.match(content):
        return True
    text = as_text(content, source)
    return not is_aiger(text) and any(kind.match(text) for kind in (_EXPANSION, _QRP, _QUTE))


def parse(content: bytes, source: str) -> Derivation:
    """Return the proof over the user's variable numbers."""
    if _BINARY.match(content):
        return qrp.parse_binary(content, source)
    text = as_text(content, source)
    if _EXPANSION.match(text):
        return expansion.parse(text, source)
    if header := _QRP.match(text):
        return qrp.parse(text, source, header.start(1))
    if prefix := _QUTE.match(text):
        return qute.parse(text, source, prefix.start(1))
    cause = "it must begin with `p qrp`, `p bqrp`, `p exp` or, as Qute's does, with a prefix"
    raise InputError(f"is no proof: {cause}", source, 1)


def render(document: Document, proof: Derivation) -> Iterator[bytes]:
    """Yield the file for a proof over the document's own variables."""
    if isinstance(proof, Resolution):
        return qrp.render(document, proof)
    return expansion.render(proof.renumbered(document.names.take))

"""Tell a formula's format from its content, and read it."""

import re
from dataclasses import replace

from sqpl._formats.source import as_text
from sqpl._formula.document import Document

_DIMACS = re.compile(rb"(?:\s|c[^\n]*)*+p[ \t]+cnf\b(?!\s*=)", re.IGNORECASE)
_QCIR = re.compile(
    rb"(?:\s|#(?![ \t]*QCIR)[^\n]*)*+"
    rb"(?:#|(?:free|exists|forall|depend|output)\s*\(|[^\s=]++\s*=\s*[a-z]++\s*\()",
    re.IGNORECASE,
)
_AIGER = re.compile(rb"\s*+a[ai]g[ \t]+\d", re.IGNORECASE)
_QPRO = re.compile(rb"\s*+QBF(?:\s|$)", re.IGNORECASE)


def is_aiger(text: bytes) -> bool:
    return bool(_AIGER.match(text))


def parse(content: bytes, source: str) -> Document:
    return replace(_parsed(content, source), source=source)


def _parsed(content: bytes, source: str) -> Document:
    """Each reader is loaded only for a file that needs it."""
    text = content if content.startswith(b"aig ") else as_text(content, source)
    if not _DIMACS.match(text):
        if is_aiger(text):
            from sqpl._formats import qaiger

            return qaiger.parse(text, source)
        if _QCIR.match(text):
            from sqpl._formats import qcir

            return qcir.parse(text, source)
        if _QPRO.match(text):
            from sqpl._formats import qpro

            return qpro.parse(text, source)
    from sqpl._formats import qdimacs

    return qdimacs.parse(text, source)

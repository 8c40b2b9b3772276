"""A table as LaTeX that needs only booktabs, and in which no name is a command."""

import unicodedata

from sqpl._bench.tables import Table

_FIRST_LINE = r"% Written by sqpl bench. Needs \usepackage{booktabs}."
_SYMBOLS = {
    **{mark: f"\\{mark}" for mark in "$_%&#{}"},
    # After a row's end, a bracket or a star would be read as its argument.
    **{mark: f"{{{mark}}}" for mark in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\texttt{\char34}",
    **{letter: letter for letter in "ßæÆœŒøØłŁ–—"},
}
# The accents that every font encoding of LaTeX has.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# pdfLaTeX stops at most other characters, and the other engines drop what the font lacks.
_ANY_CHARACTER = (
    r"\providecommand\sqplchar[2]{\ifdefined\Umathchar"
    r"\iffontchar\font`#1 #1\else[U+#2]\fi\else[U+#2]\fi}%"
)


def latex(table: Table, small_print: str) -> str:
    """One box, to put into a float under a caption of the author's own."""
    head, *body = (f"{' & '.join(map(_cell, row))} \\\\" for row in [table.header, *table.rows])
    if table.ends_with_total:
        body.insert(-1, r"\midrule")
    note = to_latex(f"{table.title}. {small_print}").replace("/", r"/\allowbreak{}")
    lines = [
        r"\begin{tabular}{@{}c@{}}",
        rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}",
        *[r"\toprule", head, r"\midrule", *body, r"\bottomrule"],
        r"\end{tabular} \\",
        rf"\parbox[t]{{\linewidth}}{{\footnotesize\raggedright {note}}}",
        r"\end{tabular}%",
    ]
    if any(r"\sqplchar" in line for line in lines):
        lines.insert(0, _ANY_CHARACTER)
    return "\n".join([_FIRST_LINE, *lines, ""])


def is_ours(content: bytes) -> bool:
    return content.startswith(_FIRST_LINE.encode())


def to_latex(text: str) -> str:
    text = unicodedata.normalize("NFC", text)
    # Fonts join two hyphens into a dash, and two commas into a quotation mark.
    return "".join(
        _character(this) + r"{\kern0pt}" * (this == following and this in "-, ")
        for this, following in zip(text, f"{text[1:]}\n", strict=False)
    )


def _cell(text: str) -> str:
    return "--" if text == "-" else to_latex(text)


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    base, accent = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and accent in _ACCENTS:
        letter = rf"\{base}" if base in "ij" else base
        return rf"\{_ACCENTS[accent]}{{{letter}}}"
    return rf"\sqplchar{{{character}}}{{{ord(character):04X}}}"

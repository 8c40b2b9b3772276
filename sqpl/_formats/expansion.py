"""The file format of expansion refutations. docs/proofs.md specifies it."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise

from sqpl._containers.arrays import to_vector
from sqpl._errors import InputError
from sqpl._formats.scanner import Scanner
from sqpl._steps.proof import ExpansionProof

_VERSION = 1
_HEADER = re.compile(rb"^[ \t]*p[ \t]+exp[ \t]+(\d{1,9})((?:[ \t]+\d{1,10})*)", re.MULTILINE)
# They are comments, since a reader that ignores them comes to no wrong result.
_DELETION = re.compile(rb"^[ \t]*c[ \t]+unused[ \t]+after((?:[ \t]+\d{1,10})+)[ \t]+0[ \t]*$", re.M)


def parse(text: bytes, source: str) -> ExpansionProof:
    header = _HEADER.search(text)
    line = 1 + text.count(b"\n", 0, header.start() if header else 0)
    if header and int(header[1]) != _VERSION:
        raise InputError(f"format version {int(header[1])} needs a newer sqpl", source, line)
    counts = [int(word) for word in header[2].split()] if header else []
    if header is None or len(counts) != 4:
        raise InputError("the header must be: p exp 1 PLAYS COPIES INSTANCES LEMMAS", source, line)
    scanner = Scanner(text)
    scanner.position, scanner.line = header.end(), line
    if not scanner.scan(len(text), False):
        raise InputError("expected a number", source, scanner.line)
    numbers = to_vector(scanner.numbers)[: scanner.count].tolist()
    ends = to_vector(scanner.ends)[: scanner.groups].tolist()
    rows = [numbers[start:end] for start, end in pairwise(ends)]
    if len(rows) != sum(counts) or ends[-1] != len(numbers):
        cause = f"the header announces {sum(counts)} rows that end in 0, but there are {len(rows)}"
        raise InputError(cause, source, scanner.last_number_line)
    bounds = pairwise(accumulate(counts, initial=0))
    plays, copies, instances, lemmas = (rows[start:end] for start, end in bounds)

    def require(kind: str, verdicts: Iterator[bool], shape: str) -> None:
        for number, sound in enumerate(verdicts, 1):
            if not sound:
                raise InputError(f"{kind} {number} must be {shape}", source)

    def is_play(row: list[int]) -> bool:
        return bool(row) and 1 <= row[0] <= len(plays)

    def is_clause(row: list[int]) -> bool:
        return all(abs(literal) <= len(copies) for literal in row)

    require("play", (min(row, default=1) > 0 for row in plays), "a list of variables")
    pairs = (is_play(row) and len(row) == 2 and row[1] > 0 for row in copies)
    require("copy", pairs, "a play and a variable")
    shaped = (is_play(row) and is_clause(row[1:]) for row in instances)
    require("instance", shaped, "a play and a clause over copies")
    require("lemma", map(is_clause, lemmas), "a clause over copies")
    deleted = [list(map(int, numbers.split())) for numbers in _DELETION.findall(text)]
    known = (0 not in row and max(row[1:], default=0) <= len(instances) + row[0] for row in deleted)
    require("deletion", known, "a lemma, and clauses up to it")
    deletions: dict[int, list[int]] = {}
    for lemma, *clauses in deleted:
        deletions.setdefault(lemma, []).extend(clauses)
    return ExpansionProof(
        plays,
        [(variable, play - 1) for play, variable in copies],
        [(row[0] - 1, row[1:]) for row in instances],
        lemmas,
        deletions,
    )


def render(proof: ExpansionProof) -> Iterator[bytes]:
    sections = {
        "plays": proof.plays,
        "copies": [[play + 1, variable] for variable, play in proof.copies],
        "instances": [[play + 1, *clause] for play, clause in proof.instances],
        "lemmas": proof.lemmas,
    }
    counts = " ".join(str(len(rows)) for rows in sections.values())
    yield f"p exp {_VERSION} {counts}\n".encode()
    for name, rows in sections.items():
        yield f"c {name}\n".encode()
        yield "".join([" ".join([*map(str, row), "0\n"]) for row in rows]).encode()
    for lemma, clauses in proof.deletions.items():
        yield " ".join(map(str, ["c unused after", lemma, *clauses, "0\n"])).encode()

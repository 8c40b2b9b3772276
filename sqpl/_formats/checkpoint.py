"""The checkpoint folder, which `docs/parallel.md` describes.

Every later release must open what this one writes. The facts speak of the formula as it is read, so
they outlast any change to preprocessing or lookahead, but not one to how a reader numbers variables
or gates: that needs a new FORMAT, and a way to open the old one.

A stored log may be about a narrow formula, which lacks some unread free variables. Its facts hold
with them too, under other numbers. The manifest then gets format 2, in which `narrow` is the length
of that part of the log, and `numbers` has the whole formula's number for each variable there.
"""

import hashlib
import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._errors import InputError
from sqpl._formats.target import append_after, locked_folder, write_whole
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.cubes import Facts, Solution, Split
from sqpl._steps.outcome import Qbf

FORMAT = 2
MANIFEST, LOG = "checkpoint.json", "tree.jsonl"
_KINDS: dict[str, type[Split | Solution]] = {"split": Split, "solution": Solution}

# It returns the narrow formula, and the numbers that its variables have in the whole one.
Narrowing = Callable[[], tuple[Qbf, Vector]]


class Checkpoint:
    """`facts` are those that earlier runs have left."""

    def __init__(self, folder: Path, formula: Qbf, narrowing: Narrowing | None) -> None:
        self.facts: Facts = []
        self._log = folder / LOG
        self._whole = 0  # The length of the log without a last line that a kill cut short.
        self._narrow, self._count = 0, len(formula.levels)
        self._numbers: Vector = np.zeros(0, np.int32)
        manifest, digest = folder / MANIFEST, digest_of(formula)
        is_widened = self._has_failed = False
        if manifest.exists():
            stored, self._narrow, self._numbers = _manifest_in(manifest, self._count)
            if (is_widened := stored != digest) and narrowing and not self._narrow:
                formula, self._numbers = narrowing()
            if is_widened and stored != digest_of(formula):
                cause = "is the checkpoint of another formula; choose another folder"
                raise InputError(cause, str(folder))
        elif self._log.exists():
            raise InputError(f"holds {LOG} without {MANIFEST}; choose another folder", str(folder))
        else:
            _write_manifest(manifest, format=1, formula=digest)
        if self._log.exists():
            self._narrow = self._log.stat().st_size if is_widened else self._narrow
            self._read()
        # Deleting damaged lines shortens the narrow part, and new lines must not fall into it.
        if is_widened or self._whole < self._narrow:
            numbers = self._numbers.tolist()
            _write_manifest(manifest, format=2, formula=digest, narrow=self._whole, numbers=numbers)

    def add(self, facts: Facts, log: Callable[[str], None]) -> None:
        """Once facts could not be saved, none is, since later ones could rest on them."""
        try:
            if not self._has_failed:
                lines = b"".join(_line(*fact) for fact in facts)
                self._whole = append_after(self._log, self._whole, lines)
        except OSError as error:
            log(f"the checkpoint ends here, and solving goes on: {self._log}: {error.strerror}")
            self._has_failed = True

    def _read(self) -> None:
        paths, split = {""}, set[str]()
        with open(self._log, "rb") as log:
            for number, line in enumerate(log, 1):
                if not line.endswith(b"\n"):
                    break
                self._whole += len(line)
                if not line.strip():
                    continue
                try:
                    if self._whole <= self._narrow:
                        path, fact = _fact(line, len(self._numbers) - 1)
                        fact = _widened(fact, self._numbers, self._count)
                    else:
                        path, fact = _fact(line, self._count - 1)
                    if path not in paths:
                        raise ValueError("an earlier line is missing")
                    if isinstance(fact, Split) and path in split:
                        raise ValueError("this cube is split twice")
                except (ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
                    cause = str(error) if type(error) is ValueError else "it is not a record"
                    advice = "delete this line and all after it to go on from the rest"
                    raise InputError(
                        f"is damaged: {cause}; {advice}", str(self._log), number
                    ) from None
                if isinstance(fact, Split):
                    split.add(path)
                    paths |= {path + "0", path + "1"}
                self.facts.append((path, fact))


@contextmanager
def open_checkpoint(
    folder: str, formula: Qbf, narrowing: Narrowing | None = None
) -> Iterator[Checkpoint]:
    with locked_folder(folder, "another run is using this checkpoint"):
        yield Checkpoint(Path(folder), formula, narrowing)


def digest_of(formula: Qbf) -> str:
    if isinstance(formula, Pcnf):
        arrays = [formula.levels, formula.starts, formula.literals]
    else:
        arrays = [formula.levels, *formula.aig.fanins(), np.array([formula.output])]
    digest = hashlib.sha256(" ".join(str(len(array)) for array in arrays).encode())
    for array in arrays:
        digest.update(array.astype("<i4").tobytes())
    return digest.hexdigest()


def _widened(fact: Split | Solution, kept: Vector, first_gate: int) -> Split | Solution:
    """Return the fact with the number `kept[v]` for each variable v."""
    if isinstance(fact, Split):
        implied = kept[abs(fact.implied)] * np.sign(fact.implied)
        return replace(fact, implied=implied, variable=int(kept[fact.variable]))
    nodes = np.append(kept, np.arange(first_gate, first_gate + len(fact.lefts), dtype=np.int32))
    literals = (2 * nodes[x >> 1] + (x & 1) for x in (fact.functions, fact.lefts, fact.rights))
    return Solution(fact.value, fact.certified, kept[fact.variables], *literals)


def _manifest_in(path: Path, count: int) -> tuple[object, int, Vector]:
    """Return the digest, the length of the log's narrow part, and the numbers of its variables."""
    try:
        found = json.loads(path.read_bytes())
        if found["format"] < FORMAT:
            return found["formula"], 0, np.zeros(0, np.int32)
        if found["format"] == FORMAT:
            numbers = np.arange(count, dtype=np.int32)[found["numbers"]]
            return found["formula"], int(found["narrow"]), numbers
    except (ValueError, TypeError, LookupError):
        raise InputError("is damaged, or is not the manifest of a checkpoint", str(path)) from None
    raise InputError(f"has format {found['format']}, which needs a later sqpl", str(path))


def _write_manifest(path: Path, **entries: object) -> None:
    write_whole(path, [json.dumps(entries, indent=1).encode(), b"\n"])


def _line(path: str, fact: Split | Solution) -> bytes:
    record = {"kind": "split" if isinstance(fact, Split) else "solution", "path": path}
    record |= {f.name: np.asarray(getattr(fact, f.name)).tolist() for f in fields(fact)}
    return compact({**record, "crc32": zlib.crc32(compact(record))}) + b"\n"


def compact(value: object) -> bytes:
    """Return the text over which the checksums of checkpoints and of undo files are taken."""
    return json.dumps(value, separators=(",", ":")).encode()


def _fact(line: bytes, variable_count: int) -> tuple[str, Split | Solution]:
    record = json.loads(line)
    if record.pop("crc32") != zlib.crc32(compact(record)):
        raise ValueError("its checksum is wrong")
    kind = _KINDS[record["kind"]]
    given = [record[field.name] for field in fields(kind)]
    values: list[Any] = [np.array(x, dtype=np.int32) if isinstance(x, list) else x for x in given]
    fact = kind(*values)
    if not _is_in_range(fact, variable_count):
        raise ValueError("a number is out of range")
    return record["path"], fact


def _is_in_range(fact: Split | Solution, count: int) -> bool:
    """Compiled loops trust their indices."""

    def within(values: Any, low: int, beyond: Any) -> bool:
        return bool(np.all((low <= values) & (values < beyond)))

    if isinstance(fact, Split):
        return fact.seconds > 0 and within(
            abs(np.append(fact.implied, [fact.variable])), 1, count + 1
        )
    gates = 2 * (count + 1 + np.arange(len(fact.lefts)))
    return (
        (len(fact.lefts), len(fact.variables)) == (len(fact.rights), len(fact.functions))
        and within(np.array([fact.lefts, fact.rights]), 0, gates)
        and within(fact.variables, 1, count + 1)
        and within(fact.functions, 0, 2 * (count + 1 + len(gates)))
    )

"""The checkpoint folder, which `docs/parallel.md` describes.

Every later release must open what this one writes. The facts speak of the formula as it is read, so
they outlast any change to preprocessing or lookahead, but not one to how a reader numbers variables
or gates: that needs a new FORMAT, and a way to open the old one.
"""

import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from sqpl._errors import InputError
from sqpl._formats.target import append_after, locked_folder, write_whole
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.cubes import Facts, Solution, Split
from sqpl._steps.outcome import Qbf

FORMAT = 1
MANIFEST, LOG = "checkpoint.json", "tree.jsonl"
_KINDS: dict[str, type[Split | Solution]] = {"split": Split, "solution": Solution}


class Checkpoint:
    """`facts` are those that earlier runs have left."""

    def __init__(self, folder: Path, formula: Qbf) -> None:
        self.facts: Facts = []
        self._log = folder / LOG
        self._whole = 0  # The length of the log without a last line that a kill cut short.
        digest = _digest(formula)
        if (folder / MANIFEST).exists():
            _require_same(folder / MANIFEST, digest)
        elif self._log.exists():
            raise InputError(f"holds {LOG} without {MANIFEST}; choose another folder", str(folder))
        else:
            manifest = json.dumps({"format": FORMAT, "formula": digest}, indent=1)
            write_whole(folder / MANIFEST, [manifest.encode(), b"\n"])
        if self._log.exists():
            self._read(formula.variable_count)

    def add(self, facts: Facts) -> None:
        lines = b"".join(_line(*fact) for fact in facts)
        try:
            self._whole = append_after(self._log, self._whole, lines)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._log)) from None

    def _read(self, variable_count: int) -> None:
        paths, split = {""}, set[str]()
        with open(self._log, "rb") as log:
            for number, line in enumerate(log, 1):
                if not line.endswith(b"\n"):
                    break
                self._whole += len(line)
                if not line.strip():
                    continue
                try:
                    path, fact = _fact(line, variable_count)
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
def open_checkpoint(folder: str, formula: Qbf) -> Iterator[Checkpoint]:
    with locked_folder(folder, "another run is using this checkpoint"):
        yield Checkpoint(Path(folder), formula)


def _digest(formula: Qbf) -> str:
    if isinstance(formula, Pcnf):
        arrays = [formula.levels, formula.starts, formula.literals]
    else:
        arrays = [formula.levels, *formula.aig.fanins(), np.array([formula.output])]
    digest = hashlib.sha256(" ".join(str(len(array)) for array in arrays).encode())
    for array in arrays:
        digest.update(array.astype("<i4").tobytes())
    return digest.hexdigest()


def _require_same(path: Path, digest: str) -> None:
    try:
        found = json.loads(path.read_bytes())
        is_later = found["format"] > FORMAT
        is_same = is_later or found["formula"] == digest
    except (ValueError, TypeError, KeyError):
        raise InputError("is damaged, or is not the manifest of a checkpoint", str(path)) from None
    if is_later:
        raise InputError(f"has format {found['format']}, which needs a later sqpl", str(path))
    if not is_same:
        cause = "is the checkpoint of another formula; choose another folder"
        raise InputError(cause, str(path.parent))


def _line(path: str, fact: Split | Solution) -> bytes:
    record = {"kind": "split" if isinstance(fact, Split) else "solution", "path": path}
    record |= {f.name: np.asarray(getattr(fact, f.name)).tolist() for f in fields(fact)}
    return _compact({**record, "crc32": zlib.crc32(_compact(record))}) + b"\n"


def _compact(record: dict[str, Any]) -> bytes:
    return json.dumps(record, separators=(",", ":")).encode()


def _fact(line: bytes, variable_count: int) -> tuple[str, Split | Solution]:
    record = json.loads(line)
    if record.pop("crc32") != zlib.crc32(_compact(record)):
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

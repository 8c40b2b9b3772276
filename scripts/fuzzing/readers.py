"""Damage our own files, and require of each reader a result or an error that says where."""

import io
import re
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from random import Random

import sqpl
from sqpl._formats.conversion import FORMATS, Conversion

_TESTS = Path(__file__).parents[2] / "tests"
_NUMBERS = [b"0", b"-0", b"1", b"2147483647", b"2147483648", b"-2147483648", b"9" * 5000, b""]
_WORDS = [b"\n", b"(", b")", b"-", b";", b"=", b"\0", b"\xff", b"d ", b"q\n", b"/c\n", b"\xc2\xb2"]

Reader = Callable[[io.BytesIO], object]


@cache
def _samples() -> list[tuple[bytes, Reader]]:
    paths = sorted(path for path in (_TESTS / "inputs").glob("*.*q*"))
    samples: list[tuple[bytes, Reader]] = [(path.read_bytes(), _rewritten) for path in paths]
    for name in "names_xor_ite.qcir", "free_block.qcir", "adjacent_blocks.qdimacs":
        document = sqpl.read(_TESTS / "inputs" / name)._document
        for format in FORMATS:
            chunks = Conversion(format=format, miniscope=True).rendered(document)
            samples.append((b"".join(chunks), _rewritten))
    kbkf = sqpl.read(_TESTS.parent / "data" / "kbkf-4.qdimacs")
    for path in sorted((_TESTS / "checker" / "format-1").iterdir()):
        samples += [(path.read_bytes(), partial(_checked, kbkf, path.suffix))] * 4
    return samples


def _rewritten(stream: io.BytesIO) -> object:
    document = sqpl.read(stream)._document
    return list(Conversion(format="dqdimacs").rendered(document))


def _checked(formula: sqpl.Formula, suffix: str, stream: io.BytesIO) -> object:
    if suffix in (".aag", ".aig"):
        return sqpl.check(formula, sqpl.read_certificate(stream, formula=formula))
    return sqpl.check(formula, sqpl.read_proof(stream))


def _damaged(random: Random, content: bytes) -> bytes:
    pieces = re.split(rb"(\d+|\n)", content)
    at, other = random.randrange(len(pieces)), random.randrange(len(pieces))
    kind = random.randrange(8)
    if kind == 0:
        return content[: random.randrange(len(content) + 1)]
    if kind == 1:
        del pieces[at : at + random.randint(1, 8)]
    elif kind == 2:
        pieces[at:at] = pieces[other : other + random.randint(1, 12)]
    elif kind == 3:
        pieces.insert(at, random.choice([*_WORDS, random.randbytes(2)]))
    else:
        numbers = [place for place, piece in enumerate(pieces) if piece.isdigit()] or [at]
        pieces[random.choice(numbers)] = random.choice(
            [*_NUMBERS, *(pieces[n] for n in numbers[:20])]
        )
    return b"".join(pieces)


def flaw(seed: int, tally: Counter[str]) -> str | None:
    random = Random(seed)
    content, read = random.choice(_samples())
    for _ in range(random.choice([1, 1, 2, 4])):
        content = _damaged(random, content)
    tally["cases"] += 1
    try:
        read(io.BytesIO(content))
    except sqpl.InputError as error:
        tally["refused with a line" if error.line else "refused as a whole"] += 1
        return None if error.source else f"{error!r} names no file, on {content[:600]!r}"
    except Exception as error:
        return f"{error!r:.200} on {content[:600]!r}"
    return None

"""Match the names that another table or folder gives to formulas with the benchmark's."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from sqpl._bench.instances import FORMULA_SUFFIX
from sqpl._bench.text import printable


def backwards(name: str) -> tuple[str, ...]:
    """The parts of a name from the file upwards, whether the file is packed or not."""
    plain = unicodedata.normalize("NFC", name)  # macOS may store accents apart from their letters.
    plain = plain.replace(printable("\\"), "/").removeprefix("./")
    plain = re.sub(r"\.(gz|bz2|xz|lzma)$", "", plain, flags=re.IGNORECASE)
    return tuple(reversed(plain.split("/")))


def spellings(own: tuple[str, ...]) -> list[tuple[str, ...]]:
    """A table may leave out the extension, as papers and BenchExec's task definitions do."""
    return [own, (FORMULA_SUFFIX.sub("", own[0]), *own[1:])]


def shared_parts(own: tuple[str, ...], other: tuple[str, ...]) -> int:
    return sum(takewhile(bool, map(str.__eq__, own, other)))


def fit(own: tuple[str, ...], other: tuple[str, ...]) -> int:
    """How well a table's name fits a formula's own, or 0 if it names another formula."""
    shared = shared_parts(own, other)
    # The top folder may differ, so that a copy under another name still matches.
    return shared if shared >= min(len(other), len(own) - 1) else 0


def match_one_to_one(
    instances: Iterable[str], names: Iterable[str]
) -> tuple[dict[str, str], list[str]]:
    """Return the name for each instance that has one, and the instances with a name in doubt."""
    by_file = defaultdict(list)
    for name in names:
        by_file[backwards(name)[0]].append(name)
    fits: dict[str, dict[str, int]] = defaultdict(dict)
    claims: dict[str, dict[str, int]] = defaultdict(dict)
    for instance in instances:
        for spelling in spellings(backwards(instance)):
            for name in by_file[spelling[0]]:
                if quality := fit(spelling, backwards(name)):
                    fits[instance][name] = claims[name][instance] = quality
    matched, doubtful = {}, []
    for instance, candidates in fits.items():
        best = [name for name in _best(candidates) if instance in _best(claims[name])]
        if len(best) == 1 and len(_best(claims[best[0]])) == 1:
            matched[instance] = best[0]
        elif best:
            doubtful.append(instance)
    return matched, doubtful


def _best(qualities: dict[str, int]) -> list[str]:
    most = max(qualities.values())
    return [key for key, quality in qualities.items() if quality == most]

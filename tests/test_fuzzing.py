"""A seeded slice of the fuzzers, and every formula on which they have ever failed."""

from collections import Counter
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from scripts.fuzz import REGRESSIONS
from scripts.fuzzing import cases, races, readers, synthesis
from scripts.fuzzing.formulas import random_text
from scripts.fuzzing.shrinking import shrunk
from sqpl._structure import gates


def first_flaw(seeds, tally):
    flaws = (cases.flaw(random_text(Random(seed)), seed, tally) for seed in seeds)
    return next(filter(None, flaws), None)


def test_the_solver():
    tally = Counter()
    assert first_flaw(range(100), tally) is None
    assert min(tally["true"], tally["false"], tally["certificates"]) > 0


def test_the_race():
    tally = Counter()
    assert not any(races.flaw(random_text(Random(seed)), seed, tally) for seed in range(40))
    assert len([path for path in tally if path.startswith("by ")]) >= 4
    assert any("preprocess" in path for path in tally)


def test_synthesis():
    tally = Counter()
    assert not any(synthesis.flaw(random_text(Random(seed)), seed, tally) for seed in range(25))
    assert min(tally["realizable"], tally["not"]) > 0


def test_the_fuzzer_notices_an_unsound_rule():
    all_seeing = SimpleNamespace(may_read_all=lambda *_: True)
    with patch.object(gates, "Views", return_value=all_seeing):
        assert first_flaw(range(1000), Counter()) is not None


def test_the_readers():
    assert [flaw for seed in range(3000) if (flaw := readers.flaw(seed, Counter()))] == []


@pytest.mark.parametrize("path", sorted(REGRESSIONS.glob("*.txt")), ids=lambda path: path.stem)
def test_regressions(path):
    with patch.object(cases, "_PATIENCE", 5):
        assert cases.flaw(path.read_text(), int(path.stem), Counter()) is None
    for target in races, synthesis:
        assert target.flaw(path.read_text(), int(path.stem), Counter()) is None


def test_shrinking():
    assert shrunk("1 2 0\n3 4 5 0\n6 0\n", lambda text: "4" in text and "0\n" in text) == "4 0\n"

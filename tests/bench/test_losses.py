"""A benchmark keeps its inputs, and all that its folder has stored."""

import json
from pathlib import Path

import pytest

from sqpl._bench.store import open_store
from tests.bench.conftest import HONEST, rows, shell
from tests.bench.folders import files_in, made_up

TABLE = "solver,file,result,seconds\np,yes.qdimacs,true,1\n"


@pytest.mark.parametrize(
    "words",
    [
        "--expected out/summary.csv",
        "--published link.csv",
        "--published mine/summary.csv --cutoff 1 --report mine",
    ],
)
def test_a_report_never_replaces_an_input(words, bench):
    for folder in map(Path, ["out", "mine"]):
        folder.mkdir()
        (folder / "summary.csv").write_text(TABLE)
    Path("link.csv").symlink_to("out/summary.csv")
    code, text = bench("set", *shell("s", HONEST), *words.split())
    assert code == 2 and "would overwrite the input" in text
    assert files_in("out") == files_in("mine") == {"summary.csv": TABLE.encode()}


@pytest.mark.parametrize(
    ("edit", "kept"),
    [
        (lambda text: text.rstrip(), 2),
        (lambda text: text.replace(b"\n", b"\r"), 2),
        (lambda text: text.replace(b"\n", b"\r\n").replace(b'"', b"").rstrip(), 2),
        (lambda text: text[:-2], 1),
        (lambda text: text[:-20], 1),
    ],
)
def test_only_a_row_that_was_cut_short_is_dropped(edit, kept, bench):
    made_up({"old": {"set/1": "true 1", "set/2": "true 2"}})
    Path("out/results.csv").write_bytes(edit(Path("out/results.csv").read_bytes()))
    assert bench("set", *shell("s", HONEST))[0] == 0
    assert [row["solver"] for row in rows()] == ["old"] * kept + ["s", "s"]


def test_results_that_were_saved_in_another_encoding_are_refused(bench):
    made_up({"old": {"set/é": "true 1"}})
    Path("out/results.csv").write_bytes(Path("out/results.csv").read_text().encode("cp1252"))
    code, text = bench()
    assert code == 2 and "results.csv: line 2: is not UTF-8" in text


def test_expected_verdicts_outlast_an_interrupt_before_the_first_run(bench):
    with open_store(Path("out"), {}) as store:
        store.results.expected["set/a/yes.qdimacs"] = "false"
        store.save()
    assert bench("set", *shell("s", HONEST))[0] == 1
    assert json.loads(Path("out/benchmark.json").read_text())["expected"]


def test_earlier_tables_and_figures_are_renewed(bench):
    bench("set", *shell("s", HONEST), "--latex", "--pdf")
    Path("out/families.tex").write_text("mine")
    earlier = files_in("out")
    assert "warning" not in bench("set", *shell("later", HONEST))[1]
    later = files_in("out")
    assert b"later" in later["totals.tex"] and later["cactus.pdf"] != earlier["cactus.pdf"]
    assert later["families.tex"] == b"mine" and later.keys() == earlier.keys()

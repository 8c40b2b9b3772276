from pathlib import Path

import pytest

from tests.bench.conftest import HONEST, rows, shell
from tests.bench.folders import files_in, made_up, table

RUNS = {
    "s": {"set/a/1": "true 1", "set/a/2": "false 5", "set/[b]/3": "true 8"},
    "t": {"set/a/1": "true 6", "set/a/2": "timeout 10"},
}


def test_a_cutoff_rescores_and_changes_nothing(bench):
    made_up(RUNS)
    bench()
    before = files_in("out")
    code, text = bench("--cutoff", "5")
    assert code == 0 and "each run: 5 s" in text and "up to 10 s" in text
    assert table(text, "Totals") == {
        "s": ["2", "1", "1", "2", "5.33", "-"],
        "t": ["0", "0", "0", "0", "10.00", "-"],
        "virtual best": ["2", "1", "1", "-", "5.33", "-"],
    }
    assert files_in("out") == before and "5.33" in Path("out/view/summary.md").read_text()


@pytest.mark.parametrize(
    ("words", "formulas"),
    [
        (["--only", "a"], "2"),
        (["--only", "./set/a/"], "2"),
        (["--only", "[b]"], "1"),
        (["--only", "[13]"], "2"),
        (["--only", "1", "2", "--only", "*b*"], "3"),
        (["--common"], "2"),
        (["--common", "--only-solver", "s"], "3"),
    ],
)
def test_a_subset_of_formulas(words, formulas, bench):
    made_up(RUNS)
    code, text = bench(*words, "--report", "some/where")
    assert code == 0 and table(text, "Solved by family")["all"][0] == formulas
    assert Path("some/where/report.html").exists() and not Path("out/report.html").exists()


def test_a_subset_of_solvers(bench):
    made_up(RUNS)
    assert [*table(bench("--only-solver", "t", "s")[1], "Totals")] == ["t", "s", "virtual best"]
    text = bench("--only-solver", "t")[1]
    assert [*table(text, "Totals")] == ["t"] and "no chosen solver has a result: 1" in text


@pytest.mark.parametrize("words", [["--cutoff", "2"], ["--only-solver", "s"]])
def test_a_hidden_verdict_still_contradicts(words, bench):
    made_up({"s": {"set/a/1": "true 1"}, "t": {"set/a/1": "false 9"}})
    code, text = bench(*words, "--latex")
    assert code == 1 and "DISAGREEMENT" in text and table(text, "Totals")["s"][0] == "0"
    assert "WARNING" in Path("out/view/families.tex").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--cutoff", "11"], "above the runs' time limit of 10 s"),
        (["--cutoff", "0"], "above 0"),
        (["--time-limit", "5"], "report with --cutoff 5"),
        (["--repeat", "2"], "give a PATH"),
        (["--only", "c"], "fits no formula"),
        (["--only-solver", "u"], "is none of s, t"),
        (["--only", "3", "--only-solver", "t"], "leaves no run"),
        (["--cutoff", "5", "--report", "out"], "would replace"),
        (["--compare", "out"], "another folder"),
        (["set", *shell("u", HONEST), "--only", "a"], "give no PATH"),
        (["set", *shell("u", HONEST), "--cutoff", "11"], "above the runs'"),
        (["set", *shell("u", HONEST), "--compare", "absent"], "absent: holds no finished run"),
        (["set", *shell("u", HONEST), "--report", "set/a/yes.qdimacs/x"], "needs a folder"),
    ],
)
def test_a_refusal_comes_before_any_change(words, cause, bench):
    made_up(RUNS)
    before = files_in("out")
    code, text = bench(*words)
    assert code == 2 and cause in text and files_in("out") == before


def test_two_folders_meet_on_equal_terms(bench):
    ours = {"1": "true 1", "2": "true 2", "3": "timeout 10", "4": "true 3", "5": "true 1"}
    theirs = {"1": "true 4", "2": "true 15", "3": "true 7", "4": "true 1 900", "6": "true 1"}
    made_up({"s": {f"set/a/{name}": run for name, run in ours.items()}}, memory_limit=512)
    theirs = {"s": {f"copy/a/{name}": run for name, run in theirs.items()}}
    made_up(theirs, "old", host="there", time_limit=20, certify=True)
    before = files_in("old")
    code, text = bench("--compare", "old", "--latex")
    assert code == 0 and files_in("old") == before
    totals = table(text, "Totals")
    assert (totals["s (out)"][4], totals["s (old)"][4]) == ("6.50", "12.75")
    assert table(text, "Changes") == {"s (out)": ["s (old)", "4", "1", "2", "1", "4.00"]}
    changes = {name: cells[1] for name, cells in table(text, "Gained and lost").items()}
    assert changes == {"set/a/2": "gained", "set/a/3": "lost", "set/a/4": "gained"}
    for caveat in [
        "only out has: 1",
        "only old has: 1",
        "10 s in out and 20 s in old",
        "512 MB in out and 4096 MB in old",
        "times of old include making certificates",
        "here in out and there in old",
    ]:
        assert caveat in text and caveat in Path("out/view/changes.tex").read_text()


def test_folders_are_matched_by_content_and_may_contradict(bench):
    bench("set", *shell("s", "exit 10"), "--out", "old/out")
    Path("set/a/yes.qdimacs").write_text("p cnf 0 0\n")
    code, text = bench("set", *shell("s", HONEST), "--compare", "old/out")
    assert code == 1 and "s (old/out) says true" in text and "differ in content: 1" in text
    assert len(rows()) == 2 and "DISAGREEMENT" not in Path("out/summary.md").read_text()
    made_up(RUNS, "foreign")
    code, text = bench("--compare", "foreign")
    assert code == 2 and "no formula with the same content" in text


def test_copies_of_one_formula_pair_up_by_name(bench):
    made_up({"s": {"set/a/1": "true 1", "set/b/1": "timeout 10"}})
    made_up({"t": {"x/b/1": "timeout 10", "y/a/1": "true 2"}}, "old")
    changes = table(bench("--compare", "old")[1], "Changes")
    assert changes == {"s (out)": ["t (old)", "2", "1", "0", "0", "2.00"]}

import csv
import json
import shutil
from pathlib import Path

import pytest

from tests.bench.conftest import HONEST, rows, shell
from tests.bench.folders import made_up, table

# Made-up runs in the second format. Never edit them: users have such folders.
GOLDEN = Path(__file__).with_name("format-2")


def stored_format():
    return json.loads(Path("out/benchmark.json").read_text())["format"]


def test_a_folder_of_format_2_opens(bench):
    shutil.copytree(GOLDEN, "out")
    code, text = bench()
    assert code == 0 and "median of 3 runs" in text and "A paper" in text
    assert table(text, "Totals") == {
        "ours": ["1", "1", "0", "0", "11.00", "40.0"],
        "peer (published)": ["1", "-", "-", "0", "12.00", "-"],
    }
    spread = table(text, "Spread of repeated runs")
    assert spread == {"ours": ["3", "1", "2", "5.00", "12.00", "150.0"]}
    with open("out/summary.csv") as file:
        assert [row[2:] for row in csv.reader(file)][1:] == [
            ["ours", "true", "2.0", "1.0", "4.0", "3", "10.0", ""],
            ["peer (published)", "solved", "4.0", "4.0", "4.0", "1", "10.0", "A paper"],
            ["ours", "timeout", "", "9.0", "", "3", "10.0", ""],
            ["peer (published)", "timeout", "", "", "", "1", "10.0", "A paper"],
        ]


def test_repeats_are_added_round_by_round_and_resume(bench):
    words = ["set", *shell("s", HONEST)]
    assert bench(*words)[0] == 0 and stored_format() == 1
    first = Path("out/results.csv").read_text()
    assert bench(*words, "--repeat", "3")[0] == 0 and stored_format() == 2
    assert [row["verdict"] for row in rows()] == ["true", "false"] * 3
    assert Path("out/results.csv").read_text().startswith(first)
    Path("out/results.csv").write_text(first)
    assert bench(*words)[0] == 0 and len(rows()) == 6
    assert bench(*words, *shell("t", HONEST), "--repeat", "1")[0] == 0 and len(rows()) == 8
    assert stored_format() == 2 and "median of 1 to 3 runs" in bench()[1]


@pytest.mark.parametrize(
    ("runs", "solved", "par2"),
    [
        ("true 1, true 4", "1", "2.50"),
        ("true 1, timeout 10", "0", "20.00"),
        ("true 3, error 0.1, true 1", "1", "3.00"),
        ("memout 1, true 5, memout 1", "0", "20.00"),
    ],
)
def test_the_median_takes_a_failure_for_the_slowest_run(runs, solved, par2, bench):
    made_up({"s": {"set/a/1": runs}})
    totals = table(bench()[1], "Totals")["s"]
    assert (totals[0], totals[4]) == (solved, par2)


def test_one_wrong_run_is_not_outvoted(bench):
    made_up({"s": {"set/a/1": "true 1, true 1, false 9"}})
    code, text = bench()
    assert code == 1 and "s says true, s says false\n" in text
    Path("e").write_text("a/1 true\n")
    code, text = bench("--expected", "e", "--cutoff", "5")
    assert code == 1 and table(text, "Totals")["s"][0] == "0"

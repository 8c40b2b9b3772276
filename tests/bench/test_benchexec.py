"""Tables as BenchExec's table-generator writes them."""

from pathlib import Path

import pytest

import sqpl
from sqpl._bench.expected import read_expected
from sqpl._bench.published import read_published
from tests.bench.conftest import HONEST, shell

TOOLS = "tool\t\tOne 1.0\tOne 1.0\tOne 1.0\tTwo 2\tTwo 2\n"
RUN_SETS = "run set\t\tfast\tfast\tfast\tb\tb\n"
REST = """\
../sets/\t\tstatus\tcputime (s)\twalltime (s)\tstatus\tcputime (s)
a/yes.yml\ttrue\tfalse\t1.25\t1.75\tERROR (1)\t1
b/no.yml\tfalse(qbf)\tTIMEOUT (true)\t901\t901.5\tfalse(qbf)\t1234.5
b/open.qcir\t\tOUT OF MEMORY\t3\t3.5\t\t
"""
TABLE = TOOLS + RUN_SETS + REST
NAMES = ["set/a/yes.qdimacs", "set/b/no.qdimacs.xz", "set/b/open.qcir", "set/c/yes.qdimacs"]


def saved(text):
    Path("t.csv").write_text(text)
    return "t.csv"


def with_properties(text):
    rows = [line.split("\t") for line in text.splitlines()]
    return "\n".join("\t".join([a, "qbf" * (at > 2), *b]) for at, (a, *b) in enumerate(rows))


AS_SAVED = [
    TABLE,
    TABLE.replace("\t", ",").replace("\n", "\r\n"),
    "sep=;\n" + TABLE.replace("\t", ";"),
    with_properties(TABLE),
]


@pytest.mark.parametrize("text", [*AS_SAVED, TOOLS + REST, REST])
def test_the_expected_verdict_is_never_a_tools_status(text):
    assert read_expected(saved(text), NAMES) == {NAMES[0]: "true", NAMES[1]: "false"}


@pytest.mark.parametrize("text", AS_SAVED)
def test_each_run_set_is_a_solver(text):
    found = read_published(saved(text))
    assert {name: list(each.runs.values()) for name, each in found.items()} == {
        "One 1.0 fast": [("false", 1.75), ("timeout", 901.5), ("memout", 3.5)],
        "Two 2 b": [("error", 1), ("false", 1234.5)],
    }
    assert list(found["Two 2 b"].runs) == ["../sets/a/yes", "../sets/b/no"]


@pytest.mark.parametrize(
    ("status", "outcome"),
    [
        ("false(unreach-call)", "false"),
        ("TIMEOUT (false(unreach-call))", "timeout"),
        ("OUT OF MEMORY (true)", "memout"),
        ("OUT OF JAVA MEMORY", "memout"),
        ("ERROR (parsing failed)", "error"),
        ("SEGMENTATION FAULT", "error"),
        ("KILLED BY SIGNAL 9", "error"),
        ("FILES-SIZE LIMIT (true)", "error"),
        ("done", "unknown"),
    ],
)
def test_statuses_mean_the_same_in_a_table_with_a_row_for_each_run(status, outcome):
    wide = f"tool\tp\tp\n\tstatus\twalltime (s)\na\t{status}\t1\n"
    for text in wide, f"tool,file,status,walltime (s)\np,a,{status},1\n":
        assert read_published(saved(text))["p"].runs == {"a": (outcome, 1)}


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--expected", "tool\tp\n\tstatus\nyes.qdimacs\tfalse\n", "no column of expected verdicts"),
        ("--expected", TABLE + TABLE, "line 7: a second table starts"),
        ("--published", TABLE.replace("time (s)", "time (ms)"), "One 1.0 fast needs the columns"),
        ("--published", TABLE.replace("901.5", "9\t1"), "line 5: has more cells"),
    ],
)
def test_what_is_refused(option, text, cause, bench):
    code, output = bench("set", *shell("s", HONEST), option, saved(text))
    assert code == 2 and cause in output


def test_two_run_sets_of_one_name_are_not_mixed():
    text = "tool\tp\tp\tp\tp\n\tstatus\tcputime\tstatus\tcputime\na\ttrue\t1s\ttrue\t2s\n"
    with pytest.raises(sqpl.InputError, match="p has another result on a"):
        read_published(saved(text))


def test_one_table_serves_both_options(bench):
    table = saved(TABLE)
    code, text = bench("set", *shell("s", HONEST), "--expected", table, "--published", table)
    [alarm] = [line for line in text.splitlines() if "WRONG" in line]
    assert code == 1 and "One 1.0 fast (published) says false, expected true" in alarm

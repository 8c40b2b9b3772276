import lzma
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import sqpl
from sqpl._bench.expected import read_expected
from sqpl._bench.instances import find_instances
from sqpl._bench.solvers import parse_solver
from tests.bench.conftest import FALSE, HONEST, TRUE, eventually, is_gone, rows, shell


def test_engines_are_run_and_certified(bench):
    code, text = bench("set", "--solver", "two=auto --jobs 2", "--certify")
    assert code == 0 and "Certificates" in text
    found = [(row["instance"], row["verdict"], row["certificate"]) for row in rows()]
    assert found == [("set/a/yes.qdimacs", "true", "valid"), ("set/b/no.qdimacs", "false", "valid")]
    for row in rows():
        assert row["version"] == f"sqpl {sqpl.__version__}"
        assert float(row["check_seconds"]) > 0 and int(row["certificate_bytes"]) > 0


def test_an_engine_may_have_options_and_no_name():
    solver = parse_solver("search --option a.b=c")
    assert (solver.name, solver.words) == ("search --option a.b=c", ("search", "--option", "a.b=c"))
    assert parse_solver("search=./search").words == ("./search",)


def test_bad_certificates_fail_the_benchmark(bench):
    for name, path in ("yes.aig", "set/a/yes.qdimacs"), ("no.aig", "set/b/no.qdimacs"):
        sqpl.solve(sqpl.read(path), certificate=True).certificate.write(name)
    scripts = {
        "foreign": 'cp yes.aig "$2"; exit 10',
        "opposite": 'cp no.aig "$2"; exit 10',
        "garbage": 'echo x > "$2"; exit 20',
        "lazy": "exit 20",
    }
    solvers = [word for pair in scripts.items() for word in shell(*pair, "{certificate}")]
    code, text = bench("set/b", *solvers, "--certify")
    assert [row["certificate"] for row in rows()] == ["invalid"] * 3 + ["missing"]
    assert code == 1 and text.count("INVALID CERTIFICATE") == 3


def test_a_check_has_its_own_time_limit(bench):
    solver = shell("s", 'touch "$2"; exit 10', "{certificate}")
    assert bench("set/a", *solver, "--certify", "--check-time-limit", "0.001")[0] == 0
    assert [(row["verdict"], row["certificate"]) for row in rows()] == [("true", "timeout")]


def test_disagreement_fails_also_on_resuming(bench):
    assert bench("set", *shell("honest", HONEST))[0] == 0
    for _ in range(2):
        code, text = bench("set", *shell("liar", "exit 10"))
        assert code == 1
        assert "DISAGREEMENT on set/b/no.qdimacs: honest says false, liar says true" in text


def test_a_wrong_verdict_fails(bench):
    Path("e.tsv").write_text("file\tresult\tnote\nb/no.qdimacs.xz\tfalse\tx, y\n")
    code, text = bench("set", *shell("liar", "exit 10"), "--expected", "e.tsv")
    assert code == 1 and "WRONG on set/b/no.qdimacs: liar says true, expected false" in text
    assert "lacks 1 of the formulas" in text
    assert bench()[0] == 1


def test_expected_names_match_from_the_end():
    Path("e").write_text("top/a/f.cnf.xz true\ntop/b/f.cnf.xz,UNSAT\ng.cnf\terror\n")
    names = ["copy/a/f.cnf", "x/top/b/f.cnf.gz", "top/c/f.cnf", "any/g.cnf"]
    assert read_expected("e", names) == {names[0]: "true", names[1]: "false", names[3]: "error"}
    with pytest.raises(sqpl.InputError, match="several lines"):
        read_expected("e", ["copy/f.cnf"])


def test_solvers_get_unpacked_files(bench):
    Path("set/b/packed.qdimacs.xz").write_bytes(lzma.compress(FALSE.encode()))
    Path("set/b/short.qdimacs.xz").write_bytes(lzma.compress(FALSE.encode())[:30])
    bench("set/b", *shell("honest", HONEST))
    assert [row["verdict"] for row in rows()] == ["false", "false", "error"]
    assert "cut short" in rows()[2]["detail"]


def test_names_are_distinct_and_kept():
    Path("copy/a").mkdir(parents=True)
    Path("copy/a/yes.qdimacs").write_text(TRUE)
    Path("set/a/loop").symlink_to("..")
    found = find_instances(["set", "set/b/no.qdimacs"], {})
    assert [instance.name for instance in found] == ["set/a/yes.qdimacs", "set/b/no.qdimacs"]
    assert find_instances(["set/b"], {i.name: i.sha256 for i in found}) == found[1:]
    Path("set/a/loop").unlink()
    twins = [instance.name for instance in find_instances(["set/a", "copy/a"], {})]
    assert twins == ["set/a/yes.qdimacs", "copy/a/yes.qdimacs"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_benchmark_leaves_nothing_and_resumes(number, bench):
    hang = 'if [ -e log ] && [ ! -e pid ]; then echo $$ "$1" > p; mv p pid; exec sleep 600; fi'
    words = ["set", *shell("s", f"{hang}; echo >> log; {HONEST}"), "--time-limit", "600"]
    command = [sys.executable, "-m", "sqpl", "bench", "--out", "out", *words]
    with subprocess.Popen(command, start_new_session=True) as process:
        try:
            eventually(Path("pid").exists)
            assert "another benchmark" in bench(*words)[1]
        finally:
            os.killpg(process.pid, number)
    pid, formula = Path("pid").read_text().split()
    eventually(lambda: is_gone(pid) and not Path(formula).parent.exists())
    (first,) = rows()
    with open("out/results.csv", "a") as table:
        table.write('"set/b/no.qdimacs","s","tr')
    assert bench(*words)[0] == 0
    assert rows()[0] == first and [row["verdict"] for row in rows()] == ["true", "false"]
    assert Path("log").read_text() == "\n\n"


def test_results_are_never_mixed(bench):
    Path("tool").write_text('#!/bin/sh\n[ "$1" = --version ] && exec cat version\nexit 10\n')
    Path("tool").chmod(0o755)
    Path("version").write_text("tool 1\nmore\n")
    same = ["set", "--solver", "t=./tool"]
    assert bench(*same, "--time-limit", "30")[0] == 0
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    def refusal(*words):
        code, text = bench(*words)
        assert code == 2 and before == {path: path.read_bytes() for path in Path("out").iterdir()}
        return text

    assert "with --time-limit 30" in refusal(*same, "--time-limit", "5")
    assert "with --memory-limit 4096" in refusal(*same, "--memory-limit", "1G")
    assert "without --certify" in refusal(*same, "--certify")
    assert "with t as" in refusal("set", "--solver", "t=./tool -x")
    Path("version").write_text("tool 2\n")
    assert "version 'tool 1', not 'tool 2'" in refusal(*same)
    Path("set/a/yes.qdimacs").write_text(FALSE)
    assert "a different set/a/yes.qdimacs" in refusal(*same)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["set"], "at least one"),
        ([], "holds no results"),
        (["nowhere", "--solver", "auto"], "no such file"),
        (["set", "--solver", "depqbf"], "neither an engine"),
        (["set", "--solver", "x=./absent"], "cannot run"),
        (["set", "--solver", "x='"], "cannot split"),
        (["set", "--solver", "x="], "both a name and a command"),
        (["set", "--solver", "x=auto --option a=b"], "unknown option"),
        (["set", "--solver", "auto", "--solver", "auto=sh"], "two solvers"),
        (["set", "--solver", "auto", "--time-limit", "nan"], "above 0"),
        (["set", "--solver", "auto", "--jobs", "0"], "above 0"),
        (["set", "--solver", "auto", "--expected", "set/a/yes.qdimacs"], "line 1"),
    ],
)
def test_bad_usage(words, cause, bench):
    code, text = bench(*words)
    assert code == 2 and cause in text

import json
from pathlib import Path

import pytest

from sqpl._bench.names import match_one_to_one
from sqpl._bench.published import read_published
from sqpl._bench.records import Publication
from tests.bench.conftest import HONEST, shell
from tests.bench.folders import files_in, made_up, table

HEADER = "solver,file,outcome,seconds\n"
PLAIN = f"{HEADER}p,a/1,true,1.5\np,a/2,solved,1234.5\np,b/3,timeout,5000\n"
RUNS = {"s": {"set/a/1.qdimacs": "true 2", "set/a/2.qdimacs": "false 4", "set/b/3.cnf": "false 6"}}


def saved(text, encoding="utf-8"):
    Path("p.csv").write_bytes(text.encode(encoding))
    return "p.csv"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN.replace("\n", "\r\n"), "utf-8-sig"),
        (PLAIN.replace(",", "\t"), "utf-8-sig"),
        (PLAIN.replace(",", "  "), "utf-8"),
        ("sep=;\n" + PLAIN.replace(",", ";").replace(".", ","), "utf-8"),
        (f"Time and result of each solver by file\n,,,\n{PLAIN}\n# the end\n{PLAIN}", "utf-8"),
        (PLAIN.replace("1234.5", '"1,234.5 s"').replace("5000", '"> 5,000"'), "utf-8"),
        (
            "Note;Wall time (s);Result;Instance;Solver\n"
            '"é\n";1,500;SAT;a/1;p\n;1.234,5;Solved;a/2;p\n;5.000;T/O;b/3; p \n',
            "cp1252",
        ),
    ],
)
def test_a_table_is_read_as_people_save_it(text, encoding):
    runs = {"a/1": ("true", 1.5), "a/2": ("solved", 1234.5), "b/3": ("timeout", 5000)}
    assert read_published(saved(text, encoding)) == {"p": Publication("p.csv", 5000, runs)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "p.csv: no column is headed 'solver'"),
        (HEADER, "has no rows"),
        ("file,caqe,depqbf\na/1,1,2\n", "line 1: no column is headed 'solver' or 'outcome'"),
        ("solver,file,result,time (ms)\n", "line 1: no column is headed 'seconds'"),
        ("solver,file,result,time,time\n", "line 1: two columns"),
        (f"{HEADER}p,a/1,true,1,5\n", "line 2: has more cells"),
        (f'{HEADER}p,a/1,true,"1,234"\n', "line 2: '1,234' may be 1.234 or 1234 seconds"),
        (f"{HEADER}\np,a/1,true,-1\n", "line 3: '-1' is not a number"),
        (f"{HEADER}p,a/1,true,1e999\n", "line 2: '1e999' is not a number"),
        (f"{HEADER}p,a/1,true,\n", "line 2: '' is not a number"),
        (f"{HEADER}p,a/1,maybe,1\n", "line 2: the outcome 'maybe'"),
        (f"{HEADER},a/1,true,1\n", "line 2: needs a solver"),
        (f'{HEADER}p,"a/1,true,1\n', "line 2: cannot be split"),
        (f"{HEADER}pé,a/1,true,1\n", "line 2: is not UTF-8"),
        (f"{PLAIN}p,a/1,true,2\n", "line 5: p has another result on a/1"),
        (f"{PLAIN}P,a/4,true,2\n", "line 5: P is spelled p above"),
        (f"limit,{HEADER}9,p,a/1,true,2\n8,p,a/2,true,2\n", "line 3: p has another limit"),
        (f"{HEADER}p,c/1,true,1\n", "names none of the formulas"),
    ],
)
def test_a_faulty_table_is_refused(text, cause, bench):
    made_up(RUNS)
    before = files_in("out")
    code, printed = bench("--published", saved(text, "cp1252"))
    assert code == 2 and cause in printed and files_in("out") == before


def test_published_results_are_kept_apart_and_marked_everywhere(bench):
    made_up(RUNS)
    stored = files_in("out")
    assert bench("--published", saved(PLAIN))[0] == 0
    assert stored.items() <= files_in("out").items()
    assert json.loads(stored["benchmark.json"])["format"] == 1
    code, text = bench("--latex")
    assert code == 0 and table(text, "Totals") == {
        "s": ["3", "1", "2", "2", "4.00", "1.0"],
        "p (published)": ["1", "1", "0", "0", "13.83", "-"],
    }
    own = table(text, "Published results at their own limits")
    assert own == {"p (published)": ["3", "5000", "2"]}
    for name, content in files_in("out").items():
        assert b"p (published)" in content or name in (*stored, "published.json")


def test_the_virtual_best_is_of_measured_runs(bench):
    made_up({**RUNS, "t": RUNS["s"]})
    assert table(bench("--published", saved(PLAIN))[1], "Totals")["virtual best"][4] == "4.00"


def test_an_unlisted_formula_is_no_failure(bench):
    made_up(RUNS)
    text = bench("--published", saved(f"{HEADER}p,a/1,true,1\n"))[1]
    assert table(text, "Totals")["p (published)"][::4] == ["1 of 1", "-"]
    families = table(text, "Solved by family")
    assert (families["a"], families["b"]) == (["2", "2", "1 of 1"], ["1", "1", "-"])
    assert Path("out/report.html").read_text().count("<circle") == 3 + 1 + 1
    assert table(bench("--common")[1], "Totals")["p (published)"][::4] == ["1", "1.00"]


@pytest.mark.parametrize(("time", "how"), [("5", "of only 5 s"), ("", "that is not stated")])
def test_a_shorter_published_limit_gives_no_par2(time, how, bench):
    made_up(RUNS)
    text = bench("--published", saved(PLAIN.replace("5000", time).replace("1234.5", "3")))[1]
    assert f"had a limit {how}" in text and table(text, "Totals")["p (published)"][4] == "-"
    assert table(bench("--cutoff", "3")[1], "Totals")["p (published)"][4] == "3.50"


def test_an_answer_after_the_stated_limit_is_a_timeout():
    found = read_published(saved(f"source,limit,{HEADER}Doe,9,'=p,a,true,9.5\n"))
    assert found == {"=p": Publication("Doe", 9, {"a": ("timeout", 9.5)})}


def test_a_published_verdict_may_contradict_and_is_never_replaced(bench):
    code, text = bench("set", *shell("s", HONEST), "--published", saved(f"{HEADER}p,no,sat,99\n"))
    assert code == 1 and "s says false, p (published) says true" in text
    code, text = bench("--published", saved(f"{HEADER}p,no,unsat,99\n"))
    assert code == 2 and "p has another result on no in the folder" in text
    assert bench()[0] == 1


def test_a_second_table_adds_to_the_results_of_a_solver(bench):
    made_up(RUNS)
    bench("--published", saved(f"limit,{HEADER}900,p,a/1,true,1\n"))
    code, text = bench("--published", saved(f"limit,{HEADER}60,p,a/2,false,1\n"))
    assert code == 2 and "p has the limit 900 s in the folder" in text
    for _ in range(2):
        text = bench("--published", saved(f"{HEADER}p,a/2,false,1\np,b/3,timeout,901\n"))[1]
        assert table(text, "Totals")["p (published)"][:3] == ["2", "1", "1"]


def test_a_name_stands_for_one_formula():
    instances = ["set/a/f.cnf", "set/b/f.cnf", "set/a/g.cnf", "set/a/h.cnf", "top/a/h.cnf"]
    matched, doubtful = match_one_to_one(instances, ["f.cnf", "/home/a/g.xz", "top/a/h.cnf"])
    assert matched == {"set/a/g.cnf": "/home/a/g.xz", "top/a/h.cnf": "top/a/h.cnf"}
    assert doubtful == instances[:2]
    assert match_one_to_one(["set/e\u0301.cnf"], ["é"]) == ({"set/e\u0301.cnf": "é"}, [])


def test_a_damaged_import_is_refused(bench):
    made_up(RUNS)
    Path("out/published.json").write_text('{"solvers": {"p": {"runs": {"a": ["<b>", 1]}}}}')
    code, text = bench()
    assert code == 2 and "published.json: is damaged" in text

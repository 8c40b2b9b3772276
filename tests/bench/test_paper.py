"""Tables as LaTeX, figures as PDF, and the example that makes both."""

import csv
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sqpl._bench.latex import to_latex
from sqpl._bench.scores import Scores
from sqpl._bench.store import ResultsFolder
from sqpl._bench.view import whole_view
from tests.bench.conftest import HONEST, ROOT, rows, shell
from tests.bench.folders import made_up

NAMES = ["_a$^$%&#", "[b]{~}\\x", "=Síč--日<|>\"'`", "*_A"]
ODD = {solver: {f"set/{name}/1": "true 1, true 2" for name in NAMES} for solver in NAMES[:3]}


@pytest.fixture
def figures():
    return pytest.importorskip("sqpl._bench.figures", exc_type=ImportError)


def scores():
    return Scores(whole_view(ResultsFolder(Path("out"), {}).results))


def test_the_table_by_family(bench):
    made_up({"my_s": {"set/a/1": "true 1", "set/a/2": "timeout 10", "set/b/3": "false 3"}})
    assert bench("--latex")[0] == 0
    assert Path("out/families.tex").read_text().splitlines()[3:11] == [
        r"\toprule",
        r"family & formulas & my\_s \\",
        r"\midrule",
        r"a & 2 & 1 \\",
        r"b & 1 & 1 \\",
        r"\midrule",
        r"all & 3 & 2 \\",
        r"\bottomrule",
    ]
    assert r"a & 2 & 10.50 \\" in Path("out/families-par2.tex").read_text()
    Path("out/mine.tex").touch()
    Path("out/copy.tex").write_bytes(Path("out/totals.tex").read_bytes())
    assert "not renewed: copy.tex\n" in bench()[1]


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("$_%&#{}", r"\$\_\%\&\#\{\}"),
        (r"\input~^", r"\textbackslash{}input\textasciitilde{}\textasciicircum{}"),
        ("[1]*", "{[}1{]}{*}"),
        ("a --jobs", r"a -{\kern0pt}-jobs"),
        ("Si\u0301č日", r"S\'{\i}\v{c}\sqplchar{日}{65E5}"),
    ],
)
def test_names_are_escaped(name, written):
    assert to_latex(name) == written


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_takes_any_name(bench):
    made_up(ODD)
    bench("--latex", "--only", "1", "*_A")
    inputs = "".join(rf"\input{{{path}}}\par" for path in Path("out/view").glob("*.tex"))
    assert "families" in inputs
    preamble = r"\documentclass{article}\usepackage{booktabs}"
    Path("paper.tex").write_text(rf"{preamble}\begin{{document}}{inputs}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "paper"]
    done = subprocess.run(command, capture_output=True, errors="replace", timeout=120)
    assert done.returncode == 0 and "Missing character" not in done.stdout, done.stdout


def test_a_spreadsheet_takes_no_name_for_a_formula(bench):
    made_up({"@s": {"=set/+a/1": "true 1"}})
    Path("p").write_text("solver,file,outcome,seconds,source\n-p,1,true,1,=cmd\n")
    bench("--published", "p")
    with open("out/summary.csv") as file:
        *_, last = csv.reader(file)
    assert [*last[:3], last[-1]] == ["'=set/+a/1", "'+a", "'-p (published)", "'=cmd"]


@pytest.mark.filterwarnings("error")
def test_figures_take_any_name(figures, bench):
    made_up(ODD)
    assert bench("--pdf")[0] == 0
    files = [path.read_bytes() for path in Path("out").glob("*.pdf")]
    assert len(files) == 4 and all(f.startswith(b"%PDF") and b"/Type3" not in f for f in files)
    legend = figures.cactus(scores()).axes[0].get_legend()
    texts = [text.get_text() for text in legend.get_texts()]
    assert texts[:3] == [f"{name.replace('日', '[U+65E5]')} (4)" for name in NAMES[:3]]


def test_figures_show_medians_and_mark_what_is_published(figures, bench):
    made_up({"s": {"set/1": "true 1, true 3, true 9", "set/2": "true 2", "set/3": "false 4"}})
    Path("p").write_text("solver,file,outcome,seconds\np,1,true,5\np,2,true,50\n")
    bench("--published", "p")
    (cactus,) = figures.cactus(scores()).axes
    assert [list(line.get_ydata()) for line in cactus.lines] == [[2, 3, 4], [5]]
    assert cactus.get_legend().get_texts()[1].get_text() == "p (published) (1 of 2)"
    (scatter,) = figures.scatter(scores(), "s", "p (published)").axes
    ((solved, unsolved),) = (dots.get_offsets().tolist() for dots in scatter.collections)
    assert solved == [3, 5] and unsolved[0] == 2 and 10 < unsolved[1] < scatter.get_ylim()[1]
    assert "not measured here" in " ".join(scatter.texts[0].get_text().split())


@pytest.mark.filterwarnings("error")
def test_figures_of_nothing_solved_and_like_names(figures, bench):
    made_up({name: {"set/1": "timeout 10, timeout 10"} for name in ("a+", "A")})
    assert bench("--pdf")[0] == 0
    assert {path.name for path in Path("out").glob("*.pdf")} == {"cactus.pdf", "scatter-a-a_.pdf"}


def test_pdf_without_the_extra_is_refused_before_any_run(bench, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "sqpl._bench.figures", raising=False)
    code, text = bench("set", *shell("s", HONEST), "--pdf")
    assert code == 2 and "[plot]" in text and not Path("out").exists()
    assert bench("set", *shell("s", HONEST), "--latex")[0] == 0


def test_the_example_goes_from_formulas_to_a_paper(figures):
    Path("sqpl").write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m sqpl "$@"\n')
    Path("sqpl").chmod(0o755)
    environment = {**os.environ, "PATH": f"{Path.cwd()}{os.pathsep}{os.environ['PATH']}"}
    command = [ROOT / "examples/compare_solvers.sh", "my study", "4"]
    subprocess.run(command, env=environment, check=True, timeout=300)
    os.chdir("my study")
    # A busy machine may run out of time, but no engine may fail or be wrong.
    verdicts = [row["verdict"] for row in rows("results")]
    assert len(verdicts) == 3 * 2 * 3 and {*verdicts} <= {"false", "timeout"}
    for file in "results/families.tex", "one-second/families.tex":
        assert "family & formulas & search & lazy" in Path(file).read_text()
        assert f"{{{file.removesuffix('.tex')}}}" in Path("paper.tex").read_text()
    assert Path("results/cactus.pdf").read_bytes().startswith(b"%PDF")

import bz2
import csv
import gzip
import io
import lzma
import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._api.requests import ENGINES

INPUTS = Path(__file__).parents[1] / "inputs"
EXPECTED = list(csv.DictReader((INPUTS / "expected.tsv").read_text().splitlines(), delimiter="\t"))
CLEAN = "c an example\np cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 0\n2 3 0\n-2 -3 0\n"


def read(content):
    return sqpl.read(io.BytesIO(content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_odd_files(row):
    path = INPUTS / row["file"]
    if row["result"] == "error":
        with pytest.raises(sqpl.InputError) as caught:
            sqpl.read(path)
        assert (caught.value.source, caught.value.line) == (str(path), int(row["note"][5]))
        return
    formula = sqpl.read(path)
    if path.suffix in (".dqdimacs", ".dqcir"):
        for engine in "auto", "symbolic", "lazy":
            assert sqpl.solve(formula, engine=engine).value == (row["result"] == "true")
        return
    quantifier, outer = formula.prefix[0]
    for engine in set(ENGINES) - {"determinize"}:
        result = sqpl.solve(formula, engine=engine, certificate=True)
        assert result.value == (row["result"] == "true")
        assigned = [str(literal).removeprefix("-") for literal in result.assignment]
        assert assigned == list(map(str, outer)) * (result.value == (quantifier == "e"))
        if stated := re.search(r"outer assignment: ([-\d ]+)\.", row["note"]):
            assert result.assignment == list(map(int, stated[1].split()))
        assert sqpl.check(formula, result.certificate)


SAVED = {
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.upper(),
    "no last line end": CLEAN.strip(),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "latin-1 comment": CLEAN.replace("an", "né").encode("latin-1"),
    "comments after clauses": CLEAN.replace(" 0\n", " 0 c -1 0\n"),
    "end-of-file mark": CLEAN + "\x1a",
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(way):
    formula = read(SAVED[way])
    assert formula.prefix == [("e", [1]), ("a", [2]), ("e", [3])]
    assert formula.clauses == [[1], [2, 3], [-2, -3]]
    assert formula.warnings == ()


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "is empty"),
        ("c nothing\n", None, "only comments"),
        (b"\x7fELF\x02\x01\x01\x00\x00", None, "binary file"),
        (SAVED["gzip"][:-12], None, "cut short"),
        (SAVED["xz"][:30] + b"?" * 40, None, "damaged"),
        (b"PK\x03\x04", None, "zip archive"),
        (CLEAN.encode("utf-16"), None, "UTF-16 or UTF-32; save it as UTF-8"),
        (CLEAN.encode("utf-16-be"), None, "UTF-16 or UTF-32; save it as UTF-8"),
        ("c\np cnf 1 3\n1 0\n", 2, "gives 3 clauses, but the file has 1"),
        ("p cnf 1 3\na 1 0\n", 1, "change the header's second number to 0"),
        ("# \xe9\nexists(\xe9, \xe8)\n".encode("latin-1"), 2, "the byte 0xe9 is not UTF-8"),
        ("output(g)\nq = forall(x; x)\ng = or(q, x)\n", 2, "add the line 'free(x)'"),
        ("QBF\n2\nd\n2\n\nq\na 2\nc\n2\n\n/c\n/q\n/d\n", 7, "also read outside this quantifier"),
        ("1 2 0\n", 1, "expected the header"),
        ("c\np dnf 1 1\n", 2, "expected the header"),
        ("p cnf 1 1 1\n", 1, "more than two numbers"),
        ("p cnf 2 1\n1 x 0\n", 2, "expected an integer, not 'x'"),
        ("p cnf 2 1\n1 2-1 0\n", 2, "not '2-1'"),
        ("p cnf 2 1\n1 -0\n", 2, "not '-0'"),
        ("p cnf 2 1\n\n1 2147483648 0\n", 3, "beyond the largest variable"),
        ("p cnf 2 1\na 1\ne 2 0\n1 2 0\n", 2, "no closing 0"),
        ("p cnf 2 1\na 1\n-1 2 0\n", 2, "closing 0 missing"),
        ("p cnf 2 1\n1 2 0\na 1 0\n", 3, "after the first clause"),
        ("p cnf 2 1\n1 0\np cnf 1 1\n", 3, "second header"),
        ("p cnf 2 2\n1 0\n%\n-1 0\n", 3, "more follows"),
        ("p cnf 3 0\na 1 0\nd 2 3 0\n", 3, "depends on 3, which is not universal"),
        ("p cnf 2 0\na 1 0\nd 2 1 0\nd 2 0\n", 4, "quantified twice"),
        ("p cnf 2 0\na 1 0\nd 1 1 0\n", 3, "quantified twice"),
    ],
)
def test_bad_input_is_located(content, line, cause):
    with pytest.raises(sqpl.InputError, match=re.escape(cause)) as caught:
        read(content)
    assert caught.value.line == line


def test_a_header_that_is_too_low_loses_nothing():
    formula = read("p cnf 1 1\n1 0\n-2 0\n")
    assert (formula.clauses, len(formula.warnings)) == ([[1], [-2]], 2)


def test_huge_numbers_are_kept_and_cost_nothing():
    formula = read("p cnf 2147483647 1\na 7 0\n2147483647 7 0\n")
    assert formula._document.pcnf.variable_count == 2
    assert sqpl.solve(formula).assignment == [2147483647]


@given(st.lists(st.lists(st.integers(-(10**6), 10**6).filter(bool), max_size=5), max_size=400))
def test_writing_and_reading_back(tmp_path_factory, clauses):
    path = tmp_path_factory.getbasetemp() / "round.qdimacs"
    formula = sqpl.Formula([("a", [2, 5]), ("e", [1])], clauses)
    formula.write(path)
    assert (sqpl.read(path).prefix, sqpl.read(path).clauses) == (formula.prefix, clauses)


@given(st.integers(0, len(CLEAN)), st.integers(0, 4), st.binary(max_size=3) | st.just(b" 0 "))
def test_damage_gives_a_formula_or_an_input_error(position, cut, inserted):
    with suppress(sqpl.InputError):
        formula = read(CLEAN.encode()[:position] + inserted + CLEAN.encode()[position + cut :])
        bound = {variable for _, block in formula.prefix for variable in block}
        assert {abs(literal) for clause in formula.clauses for literal in clause} <= bound


@pytest.mark.parametrize("promised", [0, 2, 3, 4])
@pytest.mark.parametrize("ending", ["", "\n", " c done\n", "\n%\n0\n"])
def test_the_last_clause_needs_its_zero(promised, ending):
    with pytest.raises(sqpl.InputError, match="line 8: the file ends inside a clause"):
        read(CLEAN.replace("cnf 3 3", f"cnf 3 {promised}").removesuffix(" 0\n") + ending)

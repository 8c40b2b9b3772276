"""Tables of expected verdicts, as people type them and as spreadsheets save them."""

import csv
import io
from itertools import permutations
from pathlib import Path

import pytest

import sqpl
from sqpl._bench.expected import read_expected

WANTED = {"set/a.cnf": "true", "set/b, c; d.cnf": "false", "set/é.cnf": "unknown"}
ROWS = [
    ["File", "Expected result", "Seconds", "Note"],
    ["a.cnf", "TRUE", "20", 'a "note", with\ttab; and a line end\nb.cnf,true'],
    ["", "", "", ""],
    ["b, c; d.cnf", "unsat", "1,10", "sat"],
    ["é.cnf", "", "10", ""],
]


def read(content, names=WANTED):
    Path("table").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_expected("table", names)


def saved(rows, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows(rows)
    return stream.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_columns_may_have_any_order(delimiter, quoting):
    for order in permutations(range(4)):
        rows = [[row[column] for column in order] for row in ROWS]
        assert read(saved(rows, delimiter=delimiter, quoting=quoting)) == WANTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
@pytest.mark.parametrize(
    "top",
    [
        "",
        "sep=;\n",
        '"sep=;"\n',
        "Results;;;\n;;;\n",
        "Expected result\n",
        "Runs, May; 2nd try\n\n",
    ],
)
def test_what_stands_above_the_header_is_skipped(top, encoding):
    rows = [row[::-1] for row in ROWS]
    assert read((top + saved(rows, delimiter=";")).encode(encoding)) == WANTED


@pytest.mark.parametrize(
    "text",
    [
        "sep=|\na.cnf|true\nb.cnf|false\n",
        "My formulas\na.cnf true\nb.cnf false\n",
        '"a.cnf" true\n"b.cnf" "false"\n',
        'a.cnf, "true"\nb.cnf ; false\n',
        "true;a.cnf\nfalse;b.cnf\n",
        "a.cnf;true;1,20\nb.cnf,false,x;10\n",
        'a.cnf\ttrue\t"a stray quote\nb.cnf\tfalse\n',
        "#;file;result\n1;a.cnf;true\n2;b.cnf;false\n",
        "# result, file\n# it's \"so\na.cnf,true\nb.cnf,false\n",
        ",file,result\n10,a.cnf,true\n20,b.cnf,false\n",
        "test,result,expected\na.cnf,false,true\nb.cnf,true,false\n",
        "status,name,expected\nopen,a.cnf,true\ndone,b.cnf,false\n",
        "result,test\ntrue,a.cnf\nfalse,b.cnf\n",
        ".\\set\\a.cnf,true\nset\\b.cnf,false\n",
    ],
)
def test_other_shapes(text):
    assert read(text, ["set/a.cnf", "set/b.cnf"]) == {"set/a.cnf": "true", "set/b.cnf": "false"}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a.cnf;ture\nb.cnf;false\n", 1, "'ture' is not true"),
        ('file;result;note\na.cnf;true;"x\ny"\nb.cnf;maybe;\n', 4, "'maybe' is not true"),
        ("a.cnf;3.5;true\n", 1, "name the columns in a header"),
        ("note;file;result\nx;a.cnf\n", 2, "needs a file name and a verdict"),
        ("a.cnf;true\na.cnf;false\n", 2, "contradicts"),
        ("instance,time,solved\na.cnf,10,false\n", 2, "which column holds the verdicts"),
        ("instance,time,solved\na.cnf,10,yes\n", 2, "which column holds the verdicts"),
        ("Datei;Notiz;Soll\na.cnf;;false\n", 2, "which column holds the verdicts"),
        ("file,Result A,Result B\na.cnf,true,false\n", 1, "both 'Result A' and 'Result B'"),
        ("file,n,result,Expected by us\na.cnf,1,sat,unsat\n", 1, "may hold the verdicts"),
        ("file,status,Expected by us\na.cnf,sat,unsat\n", 1, "may hold the verdicts"),
        (b"a.cnf,true\n\xe9.cnf,false\n", 2, "is not UTF-8"),
        ("just\nwords\n", 1, "needs a file name and a verdict"),
    ],
)
def test_a_faulty_row_is_never_taken_for_a_title(text, line, cause):
    with pytest.raises(sqpl.InputError, match=cause) as caught:
        read(text, ["a.cnf", "b.cnf"])
    assert caught.value.line == line


@pytest.mark.parametrize(
    "text",
    [
        "file,status,expected\na.cnf,true,false\n",
        "file,answer,time,ground truth\na.cnf,true,1,false\n",
        "file,notes,expected,error\na.cnf,,false,\n",
        "file,SAT,expected\na.cnf,10,false\n",
        "Instance;Vars;Expected outcome\na.cnf;10;false\n",
        "instance,time,truth\na.cnf,10,false\n",
        "# file,time,expected\na.cnf,10,false\n",
        "Nr;QBF file;Expected\n10;a.cnf;false\n",
        "FileName,Expected time,Results\na.cnf,10,false\n",
        "File size,QBF file,Solver result,Expected\n10,a.cnf,true,false\n",
        "file,SAT,expected\nb.cnf,10,true\nfile,SAT,expected\na.cnf,10,false\n",
    ],
)
def test_headings_match_by_their_words(text):
    assert read(text, ["a.cnf"]) == {"a.cnf": "false"}


@pytest.mark.parametrize(
    "text",
    [
        "a.cnf,20,true\n",
        "name,result,file\na.cnf,false,b.cnf\n",
        "problem 7,true,hard file,result\na.cnf,false,,\n",
        "time,expected,status\nb,error,result\na.cnf,false,true\n",
        "# name, size, result\na.cnf,false\n",
        "# file,note,result\na.cnf,false,true\n",
        "name,result,file\nb,true,as expected\na.cnf,false,x\n",
        "test,result,error\na.cnf,false,\n",
        "problem.cnf,true,as expected\na.cnf,false,true\n",
        "b.cnf\ttrue\tfile, size, expected\na.cnf\tfalse\n",
        "# For each file, its size, and the expected result\na.cnf,false\n",
    ],
)
def test_the_first_two_columns_keep_their_meaning(text):
    assert read(text, ["a.cnf"]) == {"a.cnf": "false"}

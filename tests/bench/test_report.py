import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._bench.text import from_cell, printable, to_cell
from tests.bench.conftest import HONEST, TRUE, rows, shell

# Made-up runs in the first format. Never edit them: users have such folders.
GOLDEN = Path(__file__).with_name("format-1")


def test_a_folder_of_format_1_opens(bench):
    shutil.copytree(GOLDEN, "out")
    code, text = bench()
    assert code == 0
    summary = Path("out/summary.md").read_text().splitlines()
    for line in [
        "| ours | 2 | 1 | 1 | 1 | 11.00 | 45.0 |",
        "| -peer | 2 | 1 | 1 | 1 | 12.75 | 3.0 |",
        "| virtual best | 3 | 1 | 2 | - | 6.50 | - |",
        "| a | 2 | 2 | 1 | 2 |",
        "| b | 2 | 0 | 1 | 1 |",
        "| ours | 1 | 0 | 0 | 1 | 0.50 | 120 |",
    ]:
        assert line in summary
        assert line.replace("|", " ").split() in map(str.split, text.splitlines())
    assert len(ElementTree.parse("out/cactus.svg").findall("{*}circle")) == 4


def test_a_folder_of_format_1_takes_more_runs(bench):
    shutil.copytree(GOLDEN, "out")
    code, text = bench("set", *shell("new", HONEST))
    assert code == 0 and "new has not run on 4" in text
    assert rows()[:8] == rows(GOLDEN) and len(rows()) == 10


def test_a_wrong_verdict_is_not_counted(bench):
    shutil.copytree(GOLDEN, "out")
    Path("e").write_text("3.qdimacs true\n")
    assert bench("--expected", "e")[0] == 1
    assert "| b | 2 | 0 | 0 | 0 |" in Path("out/summary.md").read_text()


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("benchmark.json", '"format": 1', '"format": 99', "needs a later sqpl"),
        ("benchmark.json", "{", "[", "is damaged"),
        ("results.csv", "9.0", "nan", "line 3: is damaged"),
        ("results.csv", '"memout"', '"<b>"', "unknown verdict"),
        ("results.csv", "2.qdimacs", "1.qdimacs", "listed twice"),
    ],
)
def test_an_unreadable_folder_is_refused(file, old, new, cause, bench):
    shutil.copytree(GOLDEN, "out")
    Path("out", file).write_text((GOLDEN / file).read_text().replace(old, new))
    code, text = bench()
    assert code == 2 and cause in text


@given(st.text(" =+-@'\t\r\n\\a\x1b"))
def test_cells_are_inert_and_read_back(name):
    cell = to_cell(printable(name))
    assert cell.isprintable() and not cell.lstrip().startswith(tuple("=+-@"))
    assert from_cell(cell).encode().decode("unicode_escape") == name


def test_names_stay_text(bench):
    family = Path("=1+1<xmp>")
    family.mkdir()
    for name in ["$(touch hit);`touch hit`", "\"><xmp a='&", "-a,b\n\x1b[2J\udcff", "{file}"]:
        (family / f"{name}.qdimacs").write_text(TRUE)
    noisy = """echo '"><xmp>' >&2; exit 3"""
    words = [str(family), *shell("@</svg><xmp>|", "eval cat $1; exit 10"), *shell("+x", noisy)]
    for _ in range(2):
        code, text = bench(*words)
        assert code == 0 and "\x1b" not in text and len(rows()) == 8
    assert not Path("hit").exists()
    assert all(row["instance"][:2] == "'=" and row["solver"][0] == "'" for row in rows())
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed(Path("out/report.html").read_text())
    assert "xmp" not in tags and tags.count("svg") == 2
    assert "@</svg><xmp>|" in texts and "=1+1<xmp>/\"><xmp a='&.qdimacs" in texts
    assert "@</svg><xmp>| (4)" in ElementTree.parse("out/cactus.svg").getroot().itertext()
    assert r"| @\</svg\>\<xmp\>\| | 4 |" in Path("out/summary.md").read_text()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_browser_sorts_the_table(bench):
    shutil.copytree(GOLDEN, "out")
    bench()
    click = 'document.querySelectorAll("table")[3].rows[0].cells[3].click()'
    page = Path("out/report.html").read_text()
    # The page's policy lets only its own script run, so admit the click beside it.
    page = page.replace("script-src", "script-src 'nonce-test'")
    Path("page.html").write_text(f'{page}<script nonce="test">{click}</script>')
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update --user-data-dir=profile"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    command = ["chromium", *flags.split(), Path("page.html").resolve().as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert re.findall(r"<td>set/./(\d)", shown) == list("3124")

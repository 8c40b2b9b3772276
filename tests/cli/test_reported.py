"""Each reported file gives its right result. `bench` and `plan` have their own tests."""

import csv
from pathlib import Path

import pytest

from tests.cli.test_solve import run

REPORTED = Path(__file__).parents[1] / "inputs" / "reported"
TABLE = csv.DictReader((REPORTED / "expected.tsv").read_text().splitlines(), delimiter="\t")
ROWS = [row for row in TABLE if not row["arguments"].startswith(("bench", "plan"))]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["arguments"])
def test_a_reported_file(row, tmp_path, monkeypatch):
    monkeypatch.chdir(REPORTED)
    code, output, errors = run(
        *(word.format(out=tmp_path / "out") for word in row["arguments"].split())
    )
    assert code == int(row["exit"]), errors
    assert row["output has"] in output

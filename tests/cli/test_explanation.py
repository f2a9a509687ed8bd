"""What the command tells and writes beside the chosen rows."""

import io
import json
import sys
import time

import openpyxl
import pyarrow.parquet
import pytest

import hypermatch as hm
from hypermatch._base.status_line import while_reading

JOBS = "who;job;code;fit\nann;x;007;1,5\nbo;x;7;2\ncy;y;8;4\ncy;x;9;1\n"
READ = ("--columns", "who,job", "--weights", "fit")


def test_the_summary_says_what_limits_the_answer():
    text = str(
        hm.solve(
            [("ann", "x"), ("bo", "x"), ("cy", "x"), ("cy", "y")], capacities={1: {"y": 0, "x": 2}}
        )
    )
    assert "no more rows fit in the 2 places in column 1" in text
    assert "1 unused of 3 members in 0" in text
    assert "time_limit" not in text
    assert "a time limit (time_limit=)" in str(hm.solve(hm.generators.random(2000, 3, 5)))


def test_standard_output_and_unmatched(command, write, tmp_path):
    path = write("a.csv", JOBS)
    result = command("solve", path, *READ, "-o", "-", "--unmatched", tmp_path / "left.csv")
    assert result.out == "who,job,code,fit\nbo,x,7,2\ncy,y,8,4\n"
    assert "value  6" in result.err
    assert (
        tmp_path / "left.csv"
    ).read_text() == "column,member,used,minimum,capacity\nwho,ann,0,0,1\n"
    result = command("solve", path, *READ, "--cover", "who", "--unmatched", "-")
    assert (result.status, result.out.splitlines()[1:]) == (
        3,
        ["who,ann,0,1,1,needed", "who,bo,1,1,1,needed", "job,x,1,0,1,exhausted"],
    )
    assert "--fill" in result.err
    assert "fill=" not in result.err
    assert command("solve", path, "-o", "-", "--json").status == 2


@pytest.mark.parametrize("streamed", [(), ("--memory", "1GB")])
def test_numbers_stay_numbers(command, write, tmp_path, streamed):
    path, flags = write("a.csv", JOBS), (*READ, "--capacity", "job=2")
    for suffix in ("json", "parquet", "xlsx"):
        command("solve", path, *flags, *streamed, "-o", tmp_path / f"o.{suffix}")
        assert command("verify", path, tmp_path / f"o.{suffix}", *flags).out.endswith("value 7.5\n")
    first = {"who": "ann", "job": "x", "code": "007", "fit": 1.5}
    assert json.loads((tmp_path / "o.json").read_text())["rows"][0] == first
    assert pyarrow.parquet.read_table(tmp_path / "o.parquet").to_pylist()[0] == first
    assert list(openpyxl.load_workbook(tmp_path / "o.xlsx").active.values)[1] == (*first.values(),)


def test_members_with_blanks_can_be_told_apart(command, write):
    path = write("a.sets", "Ann Lee,Bo\nAnn,Lee Bo\n")
    assert (
        command("solve", path, "-o", "-").out == 'edge,members\n0,"Ann Lee, Bo"\n1,"Ann, Lee Bo"\n'
    )
    assert command("verify", path, write("old.csv", "edge,members\n0,Ann Lee Bo\n")).status == 0


def test_the_best_few(command, write):
    path = write("a.csv", JOBS)
    assert [
        m["value"] for m in json.loads(command("solve", path, *READ, "--best", 3, "--json").out)
    ] == [6, 5.5, 4]
    assert command("solve", path, *READ, "--best", 2, "-o", "-").out.count("\n2,") == 2
    assert command("solve", path, *READ, "--best", 0).status == 2


def test_reshaping_flags(command, write):
    path = write("a.csv", "bid,who,items,most\n1,a,x y,2\n2,a,z,2\n2,a,,2\n3,b,y,1\n")
    flags = (
        "--group",
        "bid",
        "--split",
        "items=space",
        "--missing",
        "absent",
        "--capacity",
        "who=most",
        "--pool",
        "items",
    )
    assert json.loads(command("solve", path, *flags, "--exclude", 3, "--json").out)["indices"] == [
        0,
        1,
        2,
    ]


def test_a_terminal_shows_rows_and_colours_warnings(command, write, monkeypatch):
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    result = command(
        "solve", write("a.csv", "who,score\n" + "".join(f"p{i},{i}\n" for i in range(12)))
    )
    assert result.out.startswith("who  score\np0   0\n")
    assert "and 2 more" in result.out
    assert "\033[1;33mhypermatch: warning" in result.err


def test_a_long_read_shows_progress(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    with while_reading():
        for _ in range(1000):
            time.sleep(0.0 if screen.getvalue() else 0.02)
    assert "s  reading" in screen.getvalue()

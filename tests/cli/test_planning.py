"""A ward's month from three sheets and a file of rules, and planning it again."""

import csv
import json
import shutil

import openpyxl
import pytest

import hypermatch as hm
from support import ROOT

WARD = "--with shifts.csv --with wishes.csv --costs dislike --rules rules.toml --grid nurse,day"
RULES = """
[[Count]]
per = ["nurse", "day"]
most = 1
[[Count]]
name = "staffing"
per = ["day", "shift"]
exactly = 1
under = 50
"""
SMALL = "--with days.csv --with wishes.csv --costs dislike --rules rules.toml"


@pytest.fixture
def run(command, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("nurses.csv", "nurse\nAda\n=Bo\nCy\n")
    write("days.csv", "day,shift,hours\n1,early,8\n1,late,6\n2,early,8\n2,late,6\n")
    write("wishes.csv", "nurse,shift,dislike\nAda,late,3\n=Bo,early,2\nCy,early,1\nCy,late,4\n")
    write("rules.toml", RULES)

    def run(name, flags):
        result = command(name, "nurses.csv", *flags.split(), "--json")
        result.json = json.loads(result.out) if result.out else None
        return result

    return run


def test_the_ward_is_planned_and_planned_again(run, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples" / "ward", tmp_path, dirs_exist_ok=True)
    first = run("solve", f"{WARD} -o plan.xlsx --plot plan.svg")
    assert "warning" not in first.err
    book = openpyxl.load_workbook("plan.xlsx")
    grid = book["grid"]
    assert (book.sheetnames, grid.freeze_panes) == (["rows", "grid", "broken", "loads"], "B2")
    marked = [cell for row in grid.iter_rows() for cell in row if cell.fill.fill_type]
    assert marked
    assert all(cell.comment for cell in marked)
    assert book["broken"].max_row == 1 + len(first.json["broken"])
    assert run("score", f"plan.xlsx {WARD}").json["value"] == first.json["value"]
    day = next(cell.column - 1 for cell in grid[2][1:] if cell.value)
    again = run("solve", f"{WARD} --exclude nurse=Ada,day={day} --keep plan.xlsx -o new.xlsx")
    assert 1 <= again.json["penalties"]["changes"] <= 3
    assert openpyxl.load_workbook("new.xlsx")["grid"].cell(2, day + 1).value is None


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.xlsx", "a.parquet", "a.json"])
@pytest.mark.parametrize("grid", ["", "--grid nurse,day", "--grid day,shift=nurse"])
def test_what_was_written_reads_back(name, grid, run):
    first = run("solve", f"{SMALL} {grid} --include nurse=Cy -o {name} --guard-formulas").json
    assert first["value"] == 1
    assert run("score", f"{name} {SMALL}").json["indices"] == first["indices"]
    assert run("solve", f"{SMALL} --keep {name}").json["indices"] == first["indices"]
    assert run("solve", f"{SMALL} --keep {name} --change-penalty 0.5").json["value"] == 0.5


def test_edits_by_hand(run, write):
    def edited(**sheets):
        book = openpyxl.load_workbook("a.xlsx")
        for sheet, cells in sheets.items():
            for place, value in cells.items():
                book[sheet][place] = value
        book.save("b.xlsx")
        return run("score", f"b.xlsx {SMALL}")

    run("solve", f"{SMALL} --grid nurse,day -o a.xlsx")
    assert openpyxl.load_workbook("a.xlsx")["grid"]["A3"].data_type == "s"
    assert edited(grid={"B2": None, "B4": " Early"}).json["value"] == 1
    assert edited(rows={"A2": "Cy"}).json["value"] == 1
    assert edited(grid={"B2": "early, late"}).status == 3
    assert "column '1' ('Ada', 'erly') is not a row" in edited(grid={"B2": "erly"}).err
    assert "b.xlsx:grid" in edited(grid={"B2": None}, rows={"A2": "Cy"}).err
    assert run("score", f"b.xlsx:grid {SMALL}").json["value"] == 50
    write("c.csv", "Rota\n\nnurse;1;2\nAda;early;early\nDi;late;\n")
    kept = run("solve", f"{SMALL} --keep c.csv")
    assert (kept.json["value"], "'Di'" in kept.err) == (0, True)


def test_filters_and_an_earlier_plan_without_rules(command, write, tmp_path):
    path = write("a.csv", "who,day,fit\nAda,1,5\nAda,2,4\nBo,1,3\nBo,2,1\n")

    def chosen(*flags):
        out = command("solve", path, "--weights", "fit", "-o", "-", *flags).out
        return [row[:2] for row in csv.reader(out.splitlines()[1:])]

    worse = [["Ada", "1"], ["Bo", "2"]]
    assert chosen("--exclude", "who=Bo,day=1") == chosen("--include", "0") == worse
    assert chosen("--exclude", "who=Bo,day=1,day=2", "--exclude", "0") == [["Ada", "2"]]
    assert chosen("--keep", write("old.csv", "who,day\nBo,2\n")) == worse
    assert "is 'Ada'" in command("solve", path, "--exclude", "who=Adda").err


def test_a_matrix_with_rules(command, write):
    rules = '[[Count]]\nper = "column"\nexactly = 1\n[[Count]]\nper = "row"\nmost = 1\n'
    flags = ["--matrix", "costs", "--rules", write("a.toml", rules), "--grid", "row,column"]
    result = command("solve", write("a.csv", "who,a,b\nAda,1,2\nBo,3,9\n"), *flags, "-o", "-")
    assert result.out.split() == ["row,a,b", "Ada,,x", "Bo,x,"]


def test_joins(run, write, monkeypatch):
    write("wishes.csv", "nurse,shift,dislike\nAdda,late,3\n")
    assert "'Adda' in column 'nurse', which the rest lacks" in run("solve", SMALL).err
    write("wishes.csv", "nurse,dislike,top\nAda,1,1\nCy,high,1\n")
    result = run("solve", SMALL)
    assert "wishes.csv, line 3, column 'dislike'" in result.err
    write("wishes.csv", "nurse,dislike,top\nAda,1,1\nCy,2,1\n")
    flags = "--with days.csv --with wishes.csv --costs dislike --columns nurse,day+shift"
    result = run("solve", f"{flags} --capacity nurse=top --cover day+shift")
    assert (result.json["value"], "'=Bo' in column 'nurse'" in result.err) == (0, True)
    write("wishes.csv", "day,dislike\n1.0,1\n2.0,2\n")
    assert run("solve", SMALL).json["value"] == 6
    write("many.csv", "n\n" + "".join(f"{i}\n" for i in range(5000)))
    write("more.csv", "m\n" + "".join(f"{i}\n" for i in range(5000)))
    assert "75,000,000 rows" in run("solve", "--with many.csv --with more.csv").err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[Run]]\n", "no rule 'Run'; the nearest is [[Runs]]"),
        (
            RULES + "ovr = 1\n",
            "[[Count]] number 2 ('staffing'): it has no key 'ovr'; the nearest is 'over'",
        ),
        ("[[Runs]]\nmost = 2\n", "it needs the key 'along'"),
        ("[[Count]]\nmost = two\n", "line 2"),
        (RULES.replace('"shift"', '"shfit"'), "'staffing': per: unknown column 'shfit'"),
        (RULES.replace('"shift"', '"shfit"'), "'shift' is nearest"),
    ],
)
def test_a_mistake_in_the_rules(text, message, run, write):
    write("rules.toml", text)
    assert message in run("solve", SMALL).err


def test_limits_by_group_and_pairs_from_a_file(write):
    write("pairs.csv", "a,b,cost\nAda,Bo,7\n")
    text = '[[Count]]\nper = ["who", "day"]\nleast.Ada.1 = 1\nleast.Bo.1 = 1\n'
    text += '[[Together]]\ncolumn = "who"\nper = "day"\ncosts = "pairs.csv"\n'
    rows = [{"who": who, "day": day} for who in ("Ada", "Bo") for day in (1, 2)]
    plan = hm.solve(rows, rules=hm.rules.read(write("a.toml", text)))
    assert (plan.value, {0, 2} <= set(plan.indices)) == (7, True)

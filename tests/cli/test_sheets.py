"""Sheets as people keep them, and advice that works when it is pasted."""

import datetime
import json
import re
import shlex

import openpyxl
import pytest

BODY = "Ida,8,2,6\nJon,3,7,9\nKim,5,6,1\n"
TABLE = "who,job,gain\nIda,cook,8\nIda,wash,2\nJon,cook,7\nJon,wash,6\n"
POLL = "wer,Mo,Di\nIda,zur Not,nein\nJon,ja,ja\n"
COSTS, GAIN = "--matrix costs", "--weights gain"


@pytest.fixture
def solve(write, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(text, flags):
        path = write("sheet.csv", text) if isinstance(text, str) else text
        result = command("solve", path, *shlex.split(flags), "--json")
        result.value = json.loads(result.out)["value"] if result.status == 0 else None
        return result

    return run


@pytest.mark.parametrize(
    ("text", "flags", "value"),
    [
        (BODY, COSTS, 6),
        ("8,2,6\n3,7,9\n5,6,1\n", COSTS, 6),
        ("task1,task2\n8,2\n3,7\n", COSTS, 5),
        ("Plan for June\n\nwho;cook;wash;mend\n" + BODY.replace(",", ";"), COSTS, 6),
        (",who,cook,wash\n0,Ida,8,2\n1,Jon,3,7\n", COSTS, 5),
        ("first,last,cook,wash,Comment\nIda,Li,8,2,away\nIda,Wu,3,7,\n", COSTS, 5),
        ("who,cook,wash\nIda,-,9\nJon,3,X\n", COSTS, 12),
        (",Sat,,Sun\nwho,am,pm,am\n" + BODY, COSTS, 6),
        ("Old site,8.5,2,6\nJon,3,7,9\nKim,5,6,1\n", COSTS, 6),
        ("School run,wash\n8,2\n3,7\n", COSTS, 5),
        ("who,cook,Board notes\nIda,8,2\nJon,3,7\n", COSTS, 5),
        ("who,1,2,3,4,5\nIda,8,2,6,7,7\nJon,3,7,9,8,8\n", COSTS, 5),
        ("who,free,fly\nIda,57.5,1:02.5\nJon,1:03.0,1:01.25\n", COSTS, 118.75),
        ("who,cook,wash\nIda,TRUE,FALSE\nJon,TRUE,TRUE\n", "--matrix weights", 2),
        (POLL, "--matrix weights --values 'ja=2,zur Not=1,nein='", 3),
        ("who,job,gain\nIda,cook,gladly\nJon,wash,never\n", GAIN + " --values Gladly=3,never=", 3),
        (
            "who,job,gain,top\nIda,a,3,2\nIda,b,1,\nJon,c,,1\n",
            GAIN + " --capacity who=top --forbid ''",
            4,
        ),
        ("who,room,note\nIda,Annex,\nJon,1,late\nKim,2,\n", "--columns who,room", 3),
        (TABLE + "\n* figures from the spring survey\n", GAIN, 14),
        (TABLE + "Total,all,23\n", GAIN + " --no-layout --columns who", 38),
        (TABLE + "by Kim,,\nTotal,,9\n", GAIN + " --skip 6,7", 14),
        ("who,job,gain\nIda,a,1\nJon,b,2\nKim,c,3\n", GAIN, 6),
        ("who,near,far\nIda,0:20,1:05\nJon,0:30,2:00\n", COSTS, 95),
        ("who,cook,wash\nIda,yes,no\nJon,yes,\n", "--matrix weights", 1),
        (
            "who,cook,wash\nIda,4,0\nJon,5,0\n",
            "--matrix weights --forbid 0 --cover column --capacity row=2",
            None,
        ),
        ("who,max,cook,wash\nIda,2,4,3\nJon,1,1,1\n", "--matrix weights --capacity who=max", 7),
        (
            "who,cook,wash\nIda,4,3\nJon,5,1\nplaces,2,1\n",
            "--matrix weights --capacity column=places",
            9,
        ),
        (TABLE.replace("gain\n", "gain\n,,[points]\n"), GAIN, 14),
        (TABLE.replace(",", ",,"), GAIN + " --cover", 14),
        (TABLE.replace("7", "ill"), GAIN + " --forbid ill --forbid 8", 6),
        ("who,took\nIda,0:01:30\nJon,1:00:00\n", "--costs took", 3690),
        ("crew,who,gain\nA,Ida,5\n,Jon,\nB,Jon,4\n,Kim,\nC,Kim,2\n", GAIN + " --group crew", 7),
    ],
)
def test_the_right_value_without_a_warning(text, flags, value, solve):
    result = solve(text, flags)
    assert result.value == value, result.err
    assert "warning" not in result.err


@pytest.mark.parametrize(
    ("text", "flags", "value"),
    [
        ("who,my job,gain,Notes\nIda,cook,8,\nJon,wash,6,ok\nKim,mend,1,ok\n", GAIN, 15),
        ('who,"job, kind",gain,Status\nIda,cook,8,new\nJon,wash,6,new\n', GAIN, 14),
        ("who,job,gain,Max (jobs)\nIda,cook,8,2\nIda,wash,2,2\nJon,cook,7,1\n", GAIN, 10),
        ("who,job,it's score\nIda,cook,8\nJon,cook,7\n", "", 8),
        (TABLE.replace("Jon,cook", ",,10\nJon,cook"), GAIN, 14),
        ("who,Free slots,cook,wash\nIda,2,4,3\nJon,1,1,1\n", "--matrix weights", 7),
        ("who,cook,wash\nIda,1,0\nJon,1,0\n", "--matrix weights", 1),
        ("Badge,cook,wash,mend\n1,8,2,6\n2,3,7,9\n3,5,6,1\n", COSTS, 6),
        ("who,1st,2nd\nIda,art,\nJon,art,law\n", "", 3),
        ("Van,cook,wash\n410,8,2\n305,3,7\n", COSTS, 5),
        ("Staff no,cook,wash,mend\n4,8,2,6\n9,3,7,9\n2,5,6,1\n", COSTS, 6),
        ("nurse,2024,2025,2030\n" + BODY, COSTS + " ", 6),
        ("Gate,10,20,30\n" + BODY, COSTS, 6),
        (POLL, "--matrix weights", 2),
        ("who,a,b\nIda,x,\nJon,x,(x)\nKim,,x\n", "--matrix weights", 2),
        ("who,a,b\nIda,x,\nJon,x,x\nKim,x,\nwanted,2,1\n", "--matrix weights", 3),
        ("who,top,a,b\nIda,2,x,x\nJon,1,,x\n", "--matrix weights", 2),
        ("June,,Ward 2\nwho,day,room\nIda,Mon,N\nJon,Tue,S\n", "", 2),
        ("who,day,\nIda,Mon,van\nJon,Tue,van\n", "--header", 2),
        ("sent,who,a,b\n9:15,Ida,art,law\n9:15,Jon,law,art\n", "--choices course=a,b", 2),
        ("course,room,slot\nc,N,1\nd,N,2\n", "", 2),
    ],
)
def test_the_first_advice_is_right_when_it_is_pasted(text, flags, value, solve):
    message = re.search(r"(?:warning|error): (.*)", solve(text, flags).err)[1]
    pattern = r"--header|--no-layout|--[a-z-]+ (?:(?:'[^']*'|\"[^\"]*\")+|[^\s;]*[^\s;,])"
    advice = re.search(pattern, message)[0]
    result = solve(text, f"{flags} {advice}")
    assert result.value == value, (advice, result.err)
    assert "warning" not in result.err


@pytest.mark.parametrize(
    ("text", "flags", "name", "value"),
    [
        (TABLE + "Summe,,23\n", GAIN, "Summe", 14),
        (TABLE + "Итого,all,23\n", GAIN, "Итого", 14),
        (TABLE + ",,23\n\n* from the spring survey\n", GAIN, "line 6", 14),
        (TABLE.replace("Jon,cook", "Ida in all,,10\nJon,cook") + "All,,23\n", GAIN, "All", 14),
        (
            "who,a,b,c,Som\nIda,8,2,6,16\nJon,3,7,9,19\nAlle,11,9,15,35\nby Kim,,,,\n",
            COSTS,
            "Som",
            5,
        ),
        ("who,a,b\nIda,x,\nJon,x,x\nCount,2,1\n", "--matrix weights", "Count", 2),
    ],
)
def test_a_total_is_left_out_with_a_warning(text, flags, name, value, solve):
    result = solve(text, flags)
    assert result.value == value
    assert re.search(f"warning: left out .*{name}.*--no-layout keeps it", result.err)


def test_someone_who_is_never_free_is_counted(solve, tmp_path):
    result = solve("who,a,b\nIda,x,\nJon,,\n", "--matrix weights --unmatched left.csv")
    assert json.loads(result.out)["num_vertices"] == 4
    assert (tmp_path / "left.csv").read_text().split()[1:] == ["row,Jon,0,0,1", "column,b,0,0,1"]


def test_a_file_of_limits_gives_the_column_that_is_meant(solve, write):
    write("ends.csv", "who,min,max\nIda,0,2\nJon,0,1\n")
    write("other.csv", "who,few,many\nIda,1,2\nJon,1,2\n")
    wide = GAIN + " --capacity job=2"
    assert solve(TABLE, wide + " --capacity who=ends.csv --minimum who=ends.csv").value == 17
    assert "--capacity who=other.csv:few" in solve(TABLE, wide + " --capacity who=other.csv").err
    assert solve(TABLE, wide + " --capacity who=other.csv:many").value == 23
    write("hours.csv", "who,max\nIda,2:00:00\n")
    times = "who,job,took\nIda,a,1:30\nIda,b,1:00\n"
    assert "'1:30' could be" in solve(times, "--quantity who=took --capacity who=hours.csv").err


FORM = "who,wish 1,wish 2\nIda,art,law\nJon,art,\nKim,art,law\n"
CHOICES = "--choices 'course=wish 1,wish 2'"


def test_choices_with_limits_from_a_second_file(solve, write, tmp_path):
    write("seats.csv", "seats;course\n2;art\n1;law\n4;music\n")
    result = solve(FORM, f"{CHOICES} --capacity course=seats.csv -o out.csv")
    assert result.value == 4
    assert "in no row: 'music'" in result.err
    assert (tmp_path / "out.csv").read_text().splitlines()[::2] == ["who,course,rank", "Jon,art,1"]
    result = solve(FORM, f"{CHOICES} --capacity course=9 --minimum course=seats.csv")
    assert (result.status, "'music' in column 'course' is in no row" in result.err) == (3, True)
    write("seats.csv", "art,3\n")
    assert "does not list 'law'" in solve(FORM, f"{CHOICES} --capacity course=seats.csv").err
    assert "no file 'lost.csv'" in solve(FORM, f"{CHOICES} --capacity course=lost.csv").err
    assert "no choice in line 5" in solve(FORM + "Lea,,\n", CHOICES).err


def test_a_column_wins_over_a_file(solve, write):
    write("top", "Ida,1\n")
    text = "who,job,top\nIda,a,2\nIda,b,2\n"
    assert solve(text, "--capacity who=top").value == 2
    assert solve(text.replace("top", "n"), "--capacity who=top --columns who").value == 1


def test_what_cannot_be_told_is_refused(solve):
    assert "two ways" in solve("who,t\nIda,1:30\nJon,1:00:00\n", "--costs t").err
    assert "line 3, column 'wash'" in solve("who,cook,wash\nIda,1,2\nJon,3,?\n", COSTS).err
    assert (
        "line 4, column 'room'"
        in solve("talk,room\nA,1\nB,2\nHow we came to this place,\n", "").err
    )
    assert "'nein'" in solve(POLL, "--matrix weights --values 'ja=2,zur Not=1'").err
    assert "no matrix" in solve("Read me\n", COSTS).err


def test_a_workbook(solve, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Times")
    sheet.append(["who", "near", "far"])
    for row in (["Ida", (0, 20), (1, 5)], ["Jon", (0, 30), (2, 0)]):
        sheet.append([row[0], *(datetime.time(*x) for x in row[1:])])
    for form, value in (("h:mm", 95), ("h:mm:ss", 5700)):
        for cell in sheet["B"] + sheet["C"]:
            cell.number_format = form
        book.save(tmp_path / "a.xlsx")
        assert solve(tmp_path / "a.xlsx", COSTS).value == value


def test_formulas_and_stray_cells(solve, tmp_path):
    def run(flags, **cells):
        book = openpyxl.Workbook()
        for row in (["who", "cook", "wash"], ["Ida", 8, 2], ["Jon", 3, 7]):
            book.active.append(row)
        for place, value in cells.items():
            book.active[place] = value
        book.save(tmp_path / "a.xlsx")
        return solve(tmp_path / "a.xlsx", flags)

    for flags in (COSTS, "--costs cook"):
        assert "cell B3 holds a formula without a saved value" in run(flags, B3="=1+2").err
    assert "cell C1 holds a formula" in run(COSTS, C1="=B1").err
    assert run("--costs cook --columns who", C3="=1+2").value == 11
    assert "cell XFD2" in run(COSTS, XFD2="x").err
    assert run(COSTS, XFD2=" ").value == 5

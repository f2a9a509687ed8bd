import json
import os
import subprocess
import sys

import openpyxl
import pytest

import hypermatch as hm
from support import HEURISTICS, ROSTER, data, python

WEIGHTED = [ROSTER, "--weights", "preference"]
MAIN = "import sys; from hypermatch._cli.main import main; sys.exit(main())"


def test_solve_prints_a_summary_or_json(command):
    assert "bound  13 (proven optimal)" in command("solve", *WEIGHTED).out
    result = command("solve", *WEIGHTED, "--json", "--capacity", "2", "--capacity", "shift=1")
    answer = json.loads(result.out)
    assert result.status == 0
    assert "read 'nurse', 'shift', 'ward' as members" in result.err
    assert {"size", "upper_bound", "gap", "is_optimal", "indices", "method", "seconds"} <= set(
        answer
    )
    assert (answer["weight"], answer["num_edges"], answer["num_vertices"]) == (17.5, 12, 12)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "parquet", "json", "xlsx", "csv.gz"])
@pytest.mark.parametrize("kind", ["table", "tensor", "sets"])
def test_what_solve_writes_verifies(command, tmp_path, write, suffix, kind):
    source = {
        "table": WEIGHTED,
        "tensor": [write("a.tns", "1 1 2.0\n1 2 0.5\n2 1 7\n")],
        "sets": [write("a.hgr", "3 3 1\n2 1 2\n3 2 3\n1 1\n")],
    }[kind]
    out = tmp_path / f"out.{suffix}"
    answer = json.loads(command("solve", *source, "-o", out, "--json").out)
    assert (
        command("verify", source[0], out, *source[1:]).out
        == f"valid matching: {answer['size']} rows, value {answer['weight']}\n"
    )


def test_verify_refuses_a_wrong_solution(command, write):
    for name, content, message in (
        ("a.txt", "0 1", "'Ada' in column 'nurse' is used 2 times"),
        ("a.json", '{"indices": [99]}', "12 rows"),
        ("a.csv", "nurse,shift,ward,preference\nEve,Mon early,North,5\n", "not a row of the input"),
    ):
        result = command("verify", ROSTER, write(name, content), "--weights", "preference")
        assert result.status == 2
        assert message in result.err


def test_output_keeps_labels_and_all_columns(command, write, tmp_path):
    text = 'id,slot,note\nNA,a,x\n007,b,"y, z"\n=1+1,c,-5\n'
    source = [write("in.csv", text), "--columns", "id,slot", "-o"]
    command("solve", *source, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == text
    command("solve", *source, tmp_path / "out.csv", "--guard-formulas")
    assert (tmp_path / "out.csv").read_text() == text.replace("=1", "'=1")
    command("solve", *source, tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"][2:]
    assert [(cell.value, cell.data_type) for cell in cells] == [("007", "s"), ("=1+1", "s")]


def test_the_input_is_never_overwritten(command, write, tmp_path):
    path = write("in.csv", "a,b\n1,2\n1,3\n")
    os.symlink(path, tmp_path / "link.csv")
    for arguments in (
        ["solve", path, "-o", path],
        ["solve", path, "-o", tmp_path / "link.csv"],
        ["convert", path, path],
    ):
        assert "over the input" in command(*arguments).err
    assert path.read_text() == "a,b\n1,2\n1,3\n"


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        ("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))", 1),
        ("import os; os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
    ],
)
def test_a_full_disk_or_a_kill_leaves_the_old_output(write, fault, status):
    out = write("out.csv", "precious")
    result = python(f"{fault}; {MAIN}", "solve", *WEIGHTED, "-o", out, PYTHONDONTWRITEBYTECODE="1")
    assert (result.returncode, out.read_text()) == (status, "precious")
    if status == 1:
        assert "cannot write" in result.stderr
        assert os.listdir(out.parent) == ["out.csv"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "nowhere.csv"],
        ["solve", ROSTER, "--columns", "nurs"],
        ["solve", *WEIGHTED, "--capacity", "x"],
        ["solve", *WEIGHTED, "--method", "karp-sipser"],
        ["solve", *WEIGHTED, "-o", "out.doc"],
        ["solve", *WEIGHTED, "--time-limit", "-1"],
        ["solve", *WEIGHTED, "--one-pool", "--capacity", "nurse=2"],
        ["solve", ROSTER, "--sheet", "a"],
        ["solve"],
        [],
        ["generate", "t-rf", "-k", "3"],
        ["generate", "skewed"],
        ["solve", *WEIGHTED, "-o", "nowhere/out.csv"],
    ],
)
def test_bad_input_gives_one_line_and_status_2(command, arguments):
    result = command(*arguments)
    lines = [line for line in result.err.splitlines() if not line.startswith("hypermatch: note")]
    assert (result.status, result.out, len(lines)) == (2, "", 1)


def test_standard_input():
    arguments = [
        sys.executable,
        "-m",
        "hypermatch",
        "solve",
        "-",
        "--weights",
        "preference",
        "--json",
    ]
    for extra in ([], ["--memory", "200MB"]):
        result = subprocess.run(
            arguments + extra, input=ROSTER.read_bytes(), capture_output=True, check=True
        )
        assert json.loads(result.stdout)["weight"] == 13


@pytest.mark.parametrize(
    "suffix", ["csv", "tsv", "parquet", "xlsx", "tns", "tns.gz", "mtx", "hgr", "hif"]
)
def test_convert_keeps_the_problem(command, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    assert command("convert", *WEIGHTED, "--columns", "nurse,shift", out).status == 0
    assert hm.solve(out, weights=None if suffix in ("hgr", "hif") else 2).weight == 15.5


def test_convert_keeps_or_refuses_capacities(command, tmp_path):
    for suffix in ("hgr", "hif"):
        command("convert", *WEIGHTED, "--capacity", "2", tmp_path / f"a.{suffix}")
        assert (
            hm.solve(tmp_path / f"a.{suffix}", capacities="file").weight
            == hm.solve(ROSTER, weights=3, capacities=2).weight
        )
    assert (
        "cannot hold capacities"
        in command("convert", *WEIGHTED, "--capacity", "2", tmp_path / "a.tns").err
    )


def test_generate(command, tmp_path, write):
    printed = write("b.tns", command("generate", "planted", "-n", "50", "-i", "1").out)
    for suffix in ("tns", "npy", "sets"):
        command("generate", "planted", "-n", "50", "-i", "1", "-o", tmp_path / f"a.{suffix}")
        assert (
            hm.solve(tmp_path / f"a.{suffix}").indices.tolist()
            == hm.solve(printed).indices.tolist()
        )
    assert hm.solve(printed).size == 50


def test_info_version_help_and_plot(command, tmp_path):
    assert (
        "nurse: 4 members, such as 'Ada', 'Bo', 'Chen'; in 3 rows; capacity 1"
        in command("info", *WEIGHTED).out
    )
    assert command("--version").out.startswith(f"hypermatch {hm.__version__}")
    assert "examples:" in command("solve", "--help").out
    command("solve", *WEIGHTED, "--plot", tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_progress_shows_on_a_terminal_only(command, tmp_path):
    command("generate", "random", "-n", "3000", "-o", tmp_path / "a.tns")
    arguments = ["solve", str(tmp_path / "a.tns"), "--time-limit", "0.6"]
    assert command(*arguments).err == ""
    screen, terminal = os.openpty()
    subprocess.run(
        [sys.executable, "-c", MAIN, *arguments],
        stderr=terminal,
        stdout=subprocess.DEVNULL,
        check=True,
    )
    os.close(terminal)
    assert b"value" in os.read(screen, 4096)
    os.close(screen)


@pytest.mark.parametrize("method", HEURISTICS)
def test_each_heuristic_on_real_data(command, write, method):
    source = [data("tables/lastfm_user_taggedartists.dat"), "--columns", "userID,artistID,tagID"]
    out = command("solve", *source, "--method", method, "--json").out
    assert 1200 < json.loads(out)["size"] <= 1791
    assert command("verify", source[0], write("a.json", out), *source[1:]).status == 0

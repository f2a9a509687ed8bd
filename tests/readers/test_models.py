"""MPS and LP files, and matrices."""

import json
import pickle

import numpy as np
import pytest

import hypermatch as hm
from support import ROSTER, best_by_highs, data

MODEL = """Minimize
 obj: 5 x + y + 2 z + 3 w
Subject To
 a: x + z = 1
 b: -2 x - 2 w = -2
 c: y + w >= 1
Binary
 x y z w
End
"""


def test_a_model_keeps_its_names_and_its_sense(write):
    matching = hm.solve(write("a.lp", MODEL))
    assert (matching.rows, matching.value) == ({"z": ["a"], "w": ["b", "c"]}, 5)
    assert (
        hm.solve(write("b.lp", MODEL.replace("Minimize", "Maximize").encode("utf-16"))).value == 6
    )
    assert hm.solve(write("c.lp", MODEL.replace("Binary", "Bounds\n z = 0\nBinary"))).value == 6


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x + z = 1", "2 x - 2 z = 0.5", "satisfies row 'a'"),
        (" x y z w", " x z w", "column 'y' is not integer"),
        ("Binary", "Bounds\n y >= -1\nGeneral", "column 'y' is between -1 and inf"),
        ("= -2", "= -3", "satisfies row 'b'"),
        ("3 w\n", "3 w + [ x * y ] / 2\n", "quadratic"),
        (MODEL, "hello", "not an LP model|cannot take"),
    ],
)
def test_other_models_are_refused_by_name(old, new, message, write):
    with pytest.raises(hm.InputError, match=message):
        hm.read(write("a.lp", MODEL.replace(old, new)))


@pytest.mark.parametrize("seed", range(12))
def test_coefficients_of_both_signs(seed, write):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-4, 5, (8, 20)) * (rng.random((8, 20)) < 0.4) / (1 + 3 * (seed % 2))
    gains, loads = rng.integers(-9, 10, 20), matrix @ rng.integers(0, 2, 20)
    senses = rng.choice(["<=", ">=", "="], 8)

    def terms(numbers):
        return " ".join(f"{number:+} x{j}" for j, number in enumerate(numbers))

    lines = [f" r{i}: {terms(matrix[i])} {senses[i]} {loads[i]}" for i in range(8)]
    names = " ".join(f"x{j}" for j in range(20))
    text = "\n".join(["Maximize", terms(gains), "Subject To", *lines, "Binary", names, "End\n"])
    ends = np.where(senses == "<=", -np.inf, loads), np.where(senses == ">=", np.inf, loads)
    graph = pickle.loads(pickle.dumps(hm.read(write("a.lp", text))))
    found = hm.solve(graph)
    assert (found.value, found.is_optimal) == (best_by_highs(gains, [(matrix, *ends)]), True)
    hm.verify(graph, found)


def test_a_constraint_of_both_signs_is_named(write, command, tmp_path):
    path = write("a.lp", MODEL.replace("Binary", " d: x - y >= 1\nBinary"))
    with pytest.raises(hm.Uncovered, match="constraints, for row d"):
        hm.solve(path)
    with pytest.raises(hm.InputError, match="row d adds up to 0, where at least 1 is needed"):
        hm.verify(path, [2, 3])
    assert "both signs" in command("convert", path, tmp_path / "b.mps").err


@pytest.mark.parametrize("suffix", ["mps", "lp", "mps.gz"])
@pytest.mark.parametrize(
    "goal",
    [
        "--weights preference",
        "--costs preference --cover shift --capacity nurse=2 --capacity ward=inf --include 1",
    ],
)
@pytest.mark.slow
def test_a_written_model_has_the_same_optimum(suffix, goal, command, tmp_path):
    path = tmp_path / f"a.{suffix}"
    assert command("convert", ROSTER, path, *goal.split()).status == 0
    direct = json.loads(command("solve", ROSTER, "--json", *goal.split()).out)
    assert hm.solve(path).value == direct["value"] == direct["bound"]


def test_what_a_format_cannot_hold_is_refused(command, tmp_path):
    assert "fill" in command("convert", ROSTER, tmp_path / "a.mps", "--costs", "preference").err
    assert (
        "minimums"
        in command("convert", ROSTER, tmp_path / "a.hgr", "--columns", "0,1", "--cover").err
    )


def test_negated_rows_of_a_public_model():
    graph = hm.read(data("setpacking/sorrell8.mps.gz"))
    assert (graph.num_edges, graph.num_vertices) == (2046, 18_944)
    assert hm.solve(graph).bound <= -350


@pytest.mark.parametrize(
    "text",
    [
        "4,1,3\n2,7,5\n3,2,\n",
        ",p,q,r\na,4,1,3\nb,2,7,5\nc,3,2,\n",
        "who;p;q;r\na;4;1;3\nb;2;7;5\nc;3;2;inf\n",
        ",1,2,3\n1,4,1,3\n2,2,7,5\n3,3,2,\n",
    ],
)
def test_a_matrix_of_costs(text, command, write, tmp_path):
    source = [write("a.csv", text), "--matrix", "costs"]
    answer = json.loads(command("solve", *source, "--json", "-o", tmp_path / "o.csv").out)
    assert (answer["value"], answer["size"]) == (7, 3)
    assert "value 7" in command("verify", source[0], tmp_path / "o.csv", *source[1:]).out


def test_a_matrix_from_numpy_and_the_status_of_no_cover(command, tmp_path):
    np.save(tmp_path / "a.npy", np.arange(12.0).reshape(2, 2, 3))
    assert "value  12" in command("solve", tmp_path / "a.npy", "--matrix", "weights").out
    result = command("solve", tmp_path / "a.npy", "--matrix", "weights", "--cover")
    assert (result.status, "--fill" in result.err) == (3, True)


def test_names_with_brackets(write):
    text = "Max\n 3 x[1,a] + 4 x[2,a-b]\nst\n r[0]: x[1,a] + x[2,a-b] <= 1\n"
    text += "Bin\n x[1,a] x[2,a-b]\nEnd\n"
    assert hm.solve(write("a.lp", text)).rows == {"x[2,a-b]": ["r[0]"]}


@pytest.mark.parametrize(
    ("end", "message"),
    [
        ("RHS\n s r 1\nBOUNDS\n LO b x 0.5\n SC b x 0.5\n", "not integer"),
        ("RHS\n s r 1\nBOUNDS\n BV b x\nOBJSENSE MAX\n", "OBJSENSE must come"),
        ("RANGES\n g r 0\nRHS\n s r 1\nBOUNDS\n BV b x\n", "RHS before RANGES"),
    ],
)
def test_what_highs_would_misread_is_refused(end, message, write):
    with pytest.raises(hm.InputError, match=message):
        hm.read(write("a.mps", f"NAME t\nROWS\n N o\n L r\nCOLUMNS\n x o -3 r 1\n{end}ENDATA\n"))

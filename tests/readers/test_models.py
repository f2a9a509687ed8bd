"""MPS and LP files, and matrices."""

import json

import numpy as np
import pytest

import hypermatch as hm
from support import ROSTER, data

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
        ("x + z", "x - 2 z", "row 'a' has coefficients of both signs, 1 and -2"),
        (" x y z w", " x z w", "column 'y' is not integer"),
        ("Binary", "General", "column 'y' is between 0 and inf"),
        ("= -2", "= -3", "satisfies row 'b'"),
        ("3 w\n", "3 w + [ x * y ] / 2\n", "quadratic"),
        (MODEL, "hello", "not an LP model|cannot take"),
    ],
)
def test_other_models_are_refused_by_name(old, new, message, write):
    with pytest.raises(hm.InputError, match=message):
        hm.read(write("a.lp", MODEL.replace(old, new)))


@pytest.mark.parametrize("suffix", ["mps", "lp", "mps.gz"])
@pytest.mark.parametrize(
    "goal",
    [
        "--weights preference",
        "--costs preference --cover shift --capacity nurse=2 --capacity ward=inf --include 1",
    ],
)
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

"""Delimited text reads as the csv module wrote it, and no part of a clean table is lost."""

import csv
import io
import random
import warnings

import pytest

import hypermatch as hm
from hypermatch._large.budget import Budget

CELLS = ["a", "007", "NA", "Zoë", "x y", "p;q,r", 's"t', '"', "two\nlines", "u\r\nv", "§"]
AWKWARD = ["Total", "Notes", "site", "Sum:", "12", "2027", "2027-02-01", "Source: the plan", "x"]
AWKWARD += ["How we moved our build to the cloud", "Grand total", "name", "* tip", "Итого"]


def written(rows, **style):
    csv.writer(text := io.StringIO(), **style).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("seed", range(40))
def test_cells_arrive_as_they_were_written(seed, write):
    rng = random.Random(seed)
    rows = [(str(i), *rng.choices(CELLS, k=2)) for i in range(30)]
    mark, quoting = rng.choice(",;\t|§"), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    text = written([("id", "b", "c"), *rows], delimiter=mark, quoting=quoting)
    path = write("a.csv", text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    assert hm.solve(path, columns=["id"], delimiter=mark).rows == rows


@pytest.mark.parametrize("label", ["a", "a\nb\nc\nd"])
def test_threads_and_chunks_change_nothing(label, write, monkeypatch):
    rows = [(f"{label}{i % 5000}", f"b{i * 7 % 4999}", i % 9 + 1) for i in range(200_000)]
    path = write("a.csv", text := written([("who", "job", "w"), *rows]))
    expected = hm.solve(rows, weights=2).value
    assert [hm.solve(path, weights="w", threads=n).value for n in (1, 3)] == [expected] * 2
    start = Budget.__init__
    monkeypatch.setattr(
        Budget, "__init__", lambda self, *a: start(self, *a) or setattr(self, "chunk_cells", 9001)
    )
    assert hm.solve(path, weights="w", memory="1GB").value == expected
    for options in ({"threads": 3}, {"memory": "1GB"}):
        with pytest.raises(hm.InputError, match=f"line {text.count(chr(10)) + 1} has 2 cells"):
            hm.solve(write("b.csv", text + "p,q\nr,s,1\n"), weights="w", **options)


@pytest.mark.parametrize("seed", range(300))
def test_every_row_of_a_table_arrives_or_is_named(seed, write):
    rng = random.Random(seed)
    names, is_weighted = ["who", rng.choice(["Notes", "site", "Total"]), "worth"], seed % 2 == 0
    rows = [(*rng.choices(AWKWARD, k=2), str(rng.randint(1, 30))) for _ in range(rng.randint(2, 6))]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        options = {"weights": "worth"} if is_weighted else {"header": True}
        found = hm.solve(write("a.csv", written([names, *rows])), capacities=9, **options)
    said = " ".join(str(warning.message) for warning in caught)
    assert list(found.unmatched) == names[: 3 - is_weighted]
    assert all(i in found.indices or f"line {i + 2} " in said for i in range(len(rows)))


@pytest.mark.parametrize("seed", range(300))
def test_every_row_and_column_of_a_matrix_arrives_or_is_named(seed, write, command):
    rng = random.Random(seed)
    (corner, *across), down = rng.sample(AWKWARD, 4), rng.sample(AWKWARD, 3)
    corner = corner if corner[0].isalpha() and len(corner) > 1 else "who"
    rows = [[label, *(rng.randint(1, 6) for _ in across)] for label in down]
    path = write("a.csv", written([[corner, *across], *rows]))
    result = command("solve", path, "--matrix", "weights", "--capacity", 9, "-o", "-")
    cells = list(csv.reader(io.StringIO(result.out)))[1:]
    said = " ".join(line for line in result.err.splitlines() if ": warning: " in line)
    if "took the first row" in said or f"column {corner!r}" in said:
        return  # the labels themselves are in doubt, and the warning names their line
    assert all(x in {cell[0] for cell in cells} or repr(x) in said for x in down)
    assert all(x in {cell[1] for cell in cells} or repr(x) in said for x in across)

import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hypermatch as hm
from support import ROOT, data

CLEAN = "who,day,worth\nZoë,mon,5.5\nZoë,tue,4\nBo,mon,3.25\nCy,tue,1\n"
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16 unmarked": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "padded": CLEAN.replace(",", " , "),
    "zero byte": CLEAN.replace("Zoë,tue", "Zoë\0,tue"),
    "padded quotes": CLEAN.replace("mon", ' "mon" '),
    "blanks": CLEAN.replace(",", "   "),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "title": "Roster, week 3\n\n" + CLEAN,
    "padded title": "Roster,,\n,,\n" + CLEAN,
    "upper case": CLEAN.replace("who,day,worth", "WHO,Day, Worth"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "decomposed": CLEAN.replace("Zoë,tue", "Zoë,tue").replace("Zoë,mon", "Zoe\u0308,mon"),
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("weights", ["worth", 2])
def test_a_table_however_saved(name, weights, write):
    matching = hm.solve(hm.read(write("a.csv", SAVED[name]), weights=weights))
    assert (matching.indices.tolist(), matching.weight) == ([1, 2], 7.25)
    assert [row[:2] for row in matching.rows] == [("Zoë", "tue"), ("Bo", "mon")]


def test_labels_stay_as_typed(write):
    path = write("a.csv", 'id,n\nNA,1\nnull,2\n007,3\n7,4\n"a, ""b""\nc",5\n')
    assert [row[0] for row in hm.solve(path).rows] == ["NA", "null", "007", "7", 'a, "b"\nc']
    assert hm.solve(write("a.tsv", 'id\tn\n"Weird" Al\t1\n5" disk\t2\n')).rows[0][0] == '"Weird" Al'


def test_other_code_pages(write):
    text = "имя,смена\nМария,утро\nИван,вечер\nОльга,ночь\n"  # noqa: RUF001
    with pytest.warns(hm.InputWarning, match="cp1252.*encoding="):
        assert hm.solve(write("a.csv", CLEAN.encode("cp1252")), weights=2).rows[0][0] == "Zoë"
    with pytest.warns(hm.InputWarning, match="cp1251.*encoding="):
        assert hm.solve(write("a.csv", text.encode("cp1251"))).rows[0][0] == "Мария"
    assert (
        hm.solve(hm.read(write("b.csv", "a,b\nŁódź,1\n".encode("cp1250")), encoding="cp1250")).rows[
            0
        ][0]
        == "Łódź"
    )


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1,2\n3,4\n", 2),
        ("a,b\n3,4\n", 1),
        ("ann,mon\nann,tue\n", 2),
        ("n1,s1\nn2,s2\n", 2),
        ("who,day\nann,mon\n", 1),
    ],
)
def test_the_header_guess_is_stated_and_can_be_changed(text, edges, write):
    graph = hm.read(write("a.csv", text))
    assert graph.num_edges == edges
    assert f"header={edges == 2}" in graph.notes[0]
    assert hm.read(write("a.csv", text), header=edges == 2).num_edges == 3 - edges


def test_an_ambiguous_number_needs_the_decimal_mark(write):
    path = write("a.csv", "a;w\nx;1.234\n")
    with pytest.raises(hm.InputError, match=r"line 2.*decimal="):
        hm.read(path, weights="w")
    assert [hm.solve(hm.read(path, weights="w", decimal=mark)).weight for mark in ".,"] == [
        1.234,
        1234,
    ]
    assert hm.solve(write("b.csv", 'a,w\nx,"$1,234.50"\n'), weights="w").weight == 1234.5
    with pytest.warns(hm.InputWarning, match="weights="):
        hm.read(write("c.csv", CLEAN))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "a,b,c\n1,2,3\n4,5", "line 3 has 2 cells"),
        ("a.csv", "a,b\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cells"),
        ("a.csv", "a,b\n1,2\n\n3,\n", "line 4, column 'b'.*missing='skip'"),
        ("a.csv", 'a,b\n1,"2\n3,4\n', "line 2: a quote is not closed"),
        ("a.csv", "a,b\n1," + "x" * 200_000, "line 2: a cell is longer"),
        ("a.csv", "a,b\nZoë,c\n".encode() + b"d,e\n" * 20_000 + b"x\xff,y", "at 'x.' is not utf-8"),
        ("a.csv", bytes(range(256)), "not text"),
        ("a.csv.gz", gzip.compress(CLEAN.encode())[:-9], "cut short"),
        ("a.tns", "1 2 3 1.0\n4 5", "line 2: a coordinate is missing"),
        ("a.tns", "1 2 3 1.0\n4 x 6 1\n", "line 2.*'x'"),
        ("a.tns", "1 2 1.0\n1 2 3 1.0\n1 2 3 4 1\n", "line 2"),
        ("a.tns", "1 1 1\n" * 200_000 + "1 1.5 1\n", "line 200001"),
        ("a.tns", "sptensor\n2\n2 2\n1000000000000\n1 1 1\n", "promises 1000000000000"),
        ("a.tns", "2\n2 2\n1 3 1.0\n", "line 3.*outside"),
        ("a.tns", "tensor\n2\n1000000 1000000\n1\n", "ends before"),
        ("a.hgr", "1000000000000 5\n1 2\n", "line 1"),
        ("a.hgr", "2000000000 5\n1 2\n", "ends after 1"),
        ("a.hgr", "1 2\n1\n2\n", "line 3: more lines"),
        ("a.hgr", "1 2 1\nnan 1\n", "line 2"),
        ("a.hgr", "", "missing"),
        (
            "a.mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 1000000000000\n1 1 1\n",
            "promises",
        ),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 3 1\n", "line 3"),
        ("a.orlib", "1 1000000000000\n1 2\n", "line 2.*ends before"),
        ("a.orlib", "1 2\n5 5\n2 1 3\n", "line 3"),
        ("a.cats", "goods 2\nbids 1000000000000\n0 1 0 #\n", "promises"),
        ("a.cats", "goods 2\nbids 1\n0 1 0\n", "line 3"),
        (
            "a.json",
            '{"incidences": [\n{"edge": 1, "node": 1},\n{"edge": 1}]}',
            r"line 3: incidences\[1\]",
        ),
        ("a.json", "[" * 100_000, "nested"),
        ("a.json", "[1, 2]", "list of records"),
        ("a.edge", "e 1 2\n", "line 1.*p edge"),
        ("a.edge", "p edge 2 1\ne 1 3\n", "line 2.*from 1 to 2"),
        ("a.edge", "p edge 3 2\ne 1 2 5\ne 2 3\n", "line 3.*weight"),
        ("a.edge", "p edge 3 2\ne 1 2\n", "promises 2"),
        ("a.edge", "p edge 2000000000 0\n", "in no edge"),
        ("a.npy", b"\x93NUMPY\x01\x00junk", "npy"),
        ("a.parquet", b"PAR1\0junk", "Parquet"),
        ("a.xlsx", b"PK\x03\x04junk", "workbook"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_file_is_refused_with_its_place(name, content, message, write):
    with pytest.raises(hm.InputError, match=f"{name}: .*{message}"):
        hm.read(write(name, content))


SEEDS = {
    "tns-plain.tns": 2,
    "tns-sparse.tns": 2,
    "tns-dense.tns": 2,
    "tns-mlir.tns": 2,
    "hgr-plain.hgr": 2,
    "hgr-weighted.hgr": 6,
    "sets.sets": 2,
    "orlib.orlib": 13,
    "rail.rail": 3,
    "cats.cats": 10.5,
    "hif.hif": 2.5,
    "dimacs.dimacs": 9.5,
    "json-sets.json": 2,
    "json-records.json": 1,
}


@pytest.mark.parametrize("name", SEEDS)
def test_every_text_format_however_saved(name, write):
    text = (ROOT / "tests" / "fuzz" / "seeds" / name).read_text("utf-8")
    windows = text.replace("\n", "\r\n")
    for content in (
        text,
        text.rstrip(),
        text + "\n\n",
        text.replace("\n", "\r"),
        windows.encode("utf-8-sig"),
        windows.encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        path = write(name, content)
        assert hm.solve(path).weight == SEEDS[name]
        assert (
            hm.solve(hm.read(io.BytesIO(path.read_bytes()), format=path.suffix[1:])).weight
            == SEEDS[name]
        )
    if name != "tns-mlir.tns":
        assert hm.solve(hm.read(io.StringIO(text))).weight == SEEDS[name]


def test_the_delimiter_of_sets(write):
    for text in ("a b\nb\xa0c\nd\n", "a b\nb c\nx,y\n", "Ann Lee,b\nb,c\nDi Roe\n"):
        assert hm.read(write("a.sets", text)).num_vertices == 4


def test_weights_in_files_of_sets(write):
    path = write("a.hgr", "2 2 11\n3 1 2\n4 2\n1\n2\n")
    values = [
        hm.solve(hm.read(path, **options)).weight
        for options in ({}, {"weights": False}, {"capacities": "file"})
    ]
    assert values == [4, 1, 7]


def test_a_file_and_an_array_give_the_same_rows(tmp_path):
    rows = hm.generators.random(700, 3, 4)
    np.save(tmp_path / "a.npy", rows)
    np.savetxt(tmp_path / "a.csv", rows, "%d", ",")
    np.savetxt(tmp_path / "a.tns", rows + 1, "%d %d %d 0.5")
    pd.DataFrame(rows, columns=list("abc"), index=np.arange(len(rows)) ** 2 % 5).to_parquet(
        tmp_path / "a.parquet"
    )
    expected = hm.solve(rows, seed=3).indices
    for path in tmp_path.iterdir():
        assert np.array_equal(hm.solve(path, seed=3).indices, expected)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("plan")
    for row in (
        [None, "Roster"],
        [],
        [None, "who", "day", "worth"],
        [None, "007", 1, 1.234],
        [None, 7, 2.0, 2],
    ):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    matching = hm.solve(tmp_path / "a.xlsx", weights="worth")
    assert (matching.rows, matching.weight) == ([("007", "1", "1.234"), ("7", "2", "2")], 3.234)
    with pytest.raises(hm.InputError, match="'Sheet', 'plan'"):
        hm.read(tmp_path / "a.xlsx", sheet="other")


def test_public_format_samples():
    paths = [path for path in data("formats").rglob("*.*") if "schema" not in path.name]
    assert len(paths) > 60
    for path in paths:
        if (
            "non-compliant" in str(path)
            or path.name.startswith("invalid")
            or "invalid_pin" in path.name
        ):
            with pytest.raises(hm.InputError, match=r"line \d+: "):
                hm.read(path)
        else:
            graph = hm.read(path)
            matching = hm.solve(graph)
            hm.verify(graph, matching)
            assert (matching.size > 0) == (graph.num_edges > 0)
    for name, edges in (
        ("tns/parti/3D_12031.tns", 12031),
        ("mtx/karate.mtx", 156),
        ("tns/pyttb/tensor.tns", 27),
        ("hif/real/lesmis.hif.json", 402),
    ):
        assert hm.read(data("formats") / name).num_edges == edges

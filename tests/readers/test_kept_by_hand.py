"""Files as people keep them."""

import openpyxl
import pytest

import hypermatch as hm


def test_merged_cells_on_a_later_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in (["who", "job", "fit"], ["a", "x", 5], [None, "y", 4], ["b", "x", 3]):
        sheet.append(row)
    sheet.merge_cells("A2:A3")
    book.save(tmp_path / "a.xlsx")
    assert hm.solve(tmp_path / "a.xlsx", weights="fit").rows == [("a", "y", "4"), ("b", "x", "3")]


def test_percentages_and_blanks_among_weights(write):
    path = write("a.csv", "who,w\na,7%\nb,NA\nc,12.5 %\nd,NaN\ne,1\n")
    assert hm.solve(path, weights="w", missing="skip").value == pytest.approx(1.195, abs=1e-15)
    with pytest.raises(hm.InputError, match=r"line 3.*2 rows of 5"):
        hm.solve(path, weights="w")


def test_a_title_above_rows_without_a_header(write):
    assert hm.read(write("a.tsv", "Export\t\t\n\t\t\nann\tmon\tN\nann\ttue\tS\n")).num_edges == 2


def test_a_long_row_is_named_whatever_is_done_with_short_ones(write):
    for missing in ("skip", "absent"):
        with pytest.raises(hm.InputError, match=r"line 4 has 3 cells.*'z'"):
            hm.read(write("a.csv", "a,b\nv\nv,w\nx,y,z\n"), missing=missing)


def test_names_of_several_words_in_sets(write):
    assert hm.read(write("a.sets", "Ann Lee,Bo Kim\nCy Lee\nDi Fox\nEd Fox\n")).num_vertices == 5


def test_json(write):
    assert hm.solve(write("a.json", '{"x": [1, 2], "y": [2]}'), weights=[1, 2]).rows == {"y": [2]}
    records = write("b.json", '[{"who": "a", "w": 2}, {"who": "a", "w": 3, "job": "x"}]')
    assert hm.solve(records, weights="w", missing="absent").rows == [
        {"who": "a", "w": 3, "job": "x"}
    ]


def test_json_text_reads_as_a_table_would(write):
    text = '[{"who": "Zo\\u00eb", "w": "2.5"}, {"who": " Zoe\\u0308", "w": "3"}]'
    assert hm.solve(write("a.json", text), weights="w").value == 3
    with pytest.raises(hm.InputError, match="row 0, column 'w'"):
        hm.solve(write("b.json", '[{"who": "a", "w": "many"}]'), weights="w")


def test_a_total_in_a_matrix(write, command):
    path = write("a.csv", ",x,y\na,1,2\nb,3,1\nTotal,4,3\n")
    messages = command("solve", path, "--matrix", "costs").err
    assert "left out the last row, 'Total'" in messages
    assert "--exclude" not in messages

"""Numbers and cells keep their values from every kind of file."""

import gzip
import io

import openpyxl
import pytest

import hypermatch as hm


def matrix(field, line):
    return io.StringIO(f"%%MatrixMarket matrix coordinate {field} general\n2 2 1\n{line}\n")


@pytest.mark.parametrize(
    ("field", "value", "weight"),
    [
        ("real", "1.5D+03", 1500),
        ("real", "2,5", 2.5),
        ("integer", "1e3", 1000),
        ("integer", "2.9", 2.9),
    ],
)
def test_matrix_market_numbers(field, value, weight):
    assert hm.solve(hm.read(matrix(field, f"1 1 {value}"), weights="value")).weight == weight


@pytest.mark.parametrize("line", ["1 1.5 7", "1 1 7x", "1 1 1,500", "1 1 2 3", "1 1 0x10"])
def test_bad_matrix_market_numbers(line):
    with pytest.raises(hm.InputError, match="line 3"):
        hm.read(matrix("real", line), weights="value")


@pytest.mark.parametrize(
    ("name", "text", "weights"),
    [
        ("a.csv", "a,w\nx,{}\n", "w"),
        ("a.tns", "1 1 {}\n", "value"),
        ("a.hgr", "1 1 1\n{} 1\n", None),
        ("a.orlib", "1 1\n{}\n1 1\n", None),
        ("a.mtx", "%%MatrixMarket matrix coordinate integer general\n1 1 1\n1 1 {}\n", "value"),
    ],
)
def test_no_whole_weight_is_rounded(name, text, weights, write):
    assert hm.solve(write(name, text.format(2**53 + 2)), weights=weights).weight == 2**53 + 2
    with pytest.raises(hm.InputError, match="rounded"):
        hm.read(write(name, text.format(2**53 + 1)), weights=weights)


def test_numeric_and_error_cells(tmp_path):
    def solve(rows, **options):
        book = openpyxl.Workbook()
        for row in [["who", "w"], *rows]:
            book.active.append([None, *row])
        book.save(tmp_path / "a.xlsx")
        return hm.solve(hm.read(tmp_path / "a.xlsx", weights="w", **options)).weight

    assert solve([["a", 1.125], ["b", "2,5"]]) == 3.625
    assert solve([["a", 1.125], ["b", "1.125"]], decimal=",") == 1126.125
    assert solve([["#N/A", 5], ["b", "#DIV/0!"], ["c", 1]], missing="skip") == 1
    with pytest.raises(hm.InputError, match=r"sheet row 2.*error value"):
        solve([["#N/A", 5], ["c", 1]])


def test_bare_quotes_do_not_swallow_rows(write):
    assert hm.read(write("a.tsv", 'a\tb\n"Al\tx\nBo\ty\n12"\tz\nq\tr\n')).num_edges == 4
    assert hm.read(write("b.tsv", 'a\tb\n"Al\nBo"\tx\nq\tr\n')).num_edges == 2
    assert "line 2 goes on" in str(hm.read(write("c.csv", 'a,b\n"Al,x\n12",z\nq,r\n')).notes)


def test_what_is_written_reads_back(command, write, tmp_path):
    source = write("a.csv", 'a,b\n"x\ry",p\nz,q\n')
    for name in ("o.csv", "o.tsv", "o.xlsx.gz"):
        assert command("convert", source, tmp_path / name).status == 0
        assert hm.read(tmp_path / name).num_edges == 2
    assert hm.solve(tmp_path / "o.csv").rows[0] == ("x\ry", "p")
    assert gzip.decompress((tmp_path / "o.xlsx.gz").read_bytes()).startswith(b"PK")

"""A table that may ask another question says so, and an ordinary one stays quiet."""

import itertools

import numpy as np
import pytest

import hypermatch as hm
from support import data


@pytest.mark.parametrize(
    ("text", "options", "named", "remedy"),
    [
        ("film,cast\nf,a;b\ng,b;c\nh,d\n", {}, r"split=\['cast'\]", {"split": False}),
        ("team,player\nt,a\nt,b\nu,b\n", {}, "group='team'", {"group": "team"}),
        ("course,room,slot\nc,N,1\nd,N,2\n", {}, r"\('room', 'slot'\)", {"columns": [0, (1, 2)]}),
        (
            "who,job,max_jobs\na,x,2\na,y,2\nb,z,1\n",
            {},
            "'who': 'max_jobs'",
            {"capacities": {"who": "max_jobs"}},
        ),
        ("who,x,y\na,1,2\nb,2,4\nc,3,1\n", {}, "assign", {"one_pool": False}),
        ("from,to\n1,2\n2,3\n", {}, "one_pool=True", {"one_pool": True}),
        ("p1,p2,site\na,b,x\nb,c,y\n", {}, r"one_pool=\['p1', 'p2'\]", {"one_pool": ["p1", "p2"]}),
        ("who,choice1,choice2\na,x,y\nb,y,x\n", {}, "recipes", {"columns": [0, 1]}),
        ("who,job,score\na,x,3\nb,y,4\n", {}, "weights='score'", {"weights": "score"}),
        ("who,job,w\na,x,-3\n", {"weights": "w"}, "costs=", {"fill": True}),
        (
            "who,site\na,x\nb,x\nc,x\nd,x\n",
            {},
            "'site' has only 1 member",
            {"capacities": {"site": 2}},
        ),
        ("who,w\na,1\nb,2\nTotal,4\n", {"weights": "w"}, r"exclude=\[2\]", {"exclude": [2]}),
        ("a,b\nx,\ny,\nz,w\n", {"missing": "skip"}, "most rows", {"missing": "absent"}),
        ("ann,mon\nbob,tue\n", {}, "could be data", {"header": False}),
        ("who,job\nMałgorzata,x\n".encode("cp1250"), {}, "not Unicode", {"encoding": "cp1250"}),
    ],
)
def test_the_warning_names_the_option_that_ends_it(text, options, named, remedy, write):
    path = write("a.csv", text)
    with pytest.warns(hm.InputWarning, match=named):
        hm.solve(path, **options)
    assert hm.solve(path, **options | remedy).is_optimal


def test_data_in_memory():
    for rows, named in (
        ([[1, 2], [2, 3], [3, 1]], "one_pool"),
        (np.array(list(itertools.combinations(range(12), 3))), "one_pool"),
        (np.array([[9, 1, 3], [2, 7, 5], [3, 2, 8]]), "assign"),
        (np.eye(4, dtype=int), "from_incidence"),
        ([(frozenset("ab"),), (frozenset("bc"),)], "split"),
    ):
        with pytest.warns(hm.InputWarning, match=named):
            hm.solve(rows)
    with pytest.raises(hm.InputError, match="split="):
        hm.solve([("film", ["a", "b"])])


def test_notes_reach_the_result(write):
    assert "'NA' is read as a member" in hm.solve(write("a.csv", "a,b\nNA,x\n")).notes[-1]
    assert "weights='value'" in hm.solve(write("a.tns", "1 1 2.5\n2 2 1\n")).notes[-1]
    assert "line 1" in hm.solve(write("a.sets", "#red,#blue\nx,y\n")).notes[0]
    notes = " ".join(hm.solve(write("a.csv", "a;w\nx;1,5\n"), weights="w").notes)
    assert "';' to separate" in notes
    assert "',' as the decimal mark" in notes


def test_skipping_is_not_advised_where_it_would_lose_most_rows(write):
    with pytest.raises(hm.InputError, match=r"missing='absent'$"):
        hm.solve(write("a.csv", "a,b\nx,\ny,\nz,w\n"))


def test_the_papers_families_and_names_with_commas_stay_quiet():
    make = hm.generators
    for n, d, seed in itertools.product((2, 3, 10, 50, 500), (2, 3, 9), range(3)):
        for rows in (
            make.k_out(n, d, 1, seed=seed),
            make.random(n, d, 2, seed=seed),
            make.t_rf(n + 2, d),
        ):
            if n > 2:
                assert hm.Hypergraph.from_tuples(rows).num_edges == len(rows)
    names = [f"{last}, {first}" for last in ("Lee", "Kim", "Roe") for first in ("Ann", "Bo")]
    assert hm.solve([(name, f"job {i}") for i, name in enumerate(names)]).size == 6


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("almanac_drug_synergy.csv", {"weights": "synergy", "one_pool": False}),
        ("fb15k_valid.txt", {"one_pool": False}),
        ("icews05-15_valid.txt", {"one_pool": False}),
        ("lastfm_user_taggedartists.dat", {"columns": [0, 1, 2]}),
        ("ml-latest-small_tags.csv", {}),
        ("splatt_med.tns", {}),
    ],
)
def test_public_tables_stay_quiet(name, options):
    assert hm.read(data(f"tables/{name}"), **options).num_edges > 3000


@pytest.mark.parametrize(
    "text",
    [
        "Dancer,Choreography\nAl,Tango\nJo,Waltz\nEd,Tango\n",
        "team,player\n" + "".join(f"T{i * 7 % 5},P{i % 11}\n" for i in range(30)),
        "who,floor,desk\nA,1,20\nB,2,21\nC,1,22\n",
        'car,stop\na,"4 Ash Way, Hull"\nb,"Unit 1, 7 Dock St, Hull"\nc,"2 Fir Rd, Bath"\n',
    ],
)
def test_ordinary_sheets_stay_quiet(text, write):
    assert hm.solve(write("a.csv", text)).is_optimal

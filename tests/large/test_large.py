import functools
import itertools
import json
import os
import signal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import hypermatch as hm
from hypermatch._large.chunk import Chunk, sieve_chunks
from support import Problem, data, python

pytestmark = pytest.mark.slow

OPTIONS = {"weights": "worth", "capacities": {"a": 2, "b": {"b3": 0, "b4": 5}}}


@pytest.fixture(scope="module")
def frame():
    rows = hm.generators.skewed((300, 400, 900), 400_000, exponent=3, head=0.03)
    table = pd.DataFrame(
        {"a": rows[:, 0], "b": [f"b{v}" for v in rows[:, 1]], "c": rows[:, 2] * np.int64(10**12)}
    )
    return table.assign(worth=np.random.default_rng(0).integers(-2, 30, len(rows)))


@pytest.fixture(scope="module")
def problem(frame):
    sets = [
        list(zip("abc", row, strict=True)) for row in frame[["a", "b", "c"]].to_numpy().tolist()
    ]
    capacities = {("a", v): 2 for v in range(300)} | {("b", "b3"): 0, ("b", "b4"): 5}
    return Problem(
        sets, frame["worth"].tolist(), capacities, hm.Hypergraph.from_tuples(frame, **OPTIONS)
    )


@pytest.fixture(scope="module")
def in_memory(problem):
    return hm.solve(problem.graph)


def assert_as_good(matching, problem, in_memory):
    problem.check(matching)
    assert matching.weight >= 0.995 * in_memory.weight
    assert in_memory.weight <= matching.upper_bound <= 1.01 * in_memory.upper_bound
    assert matching.weight <= in_memory.upper_bound


def test_sifting_in_memory(problem, in_memory):
    problem.check(in_memory)
    assert in_memory.stats["core_edges"] < 50_000
    assert in_memory.gap < 0.02
    assert np.array_equal(hm.solve(problem.graph, threads=1).indices, in_memory.indices)
    for limit in (0.01, 0.1, 1.5):
        timed = hm.solve(problem.graph, time_limit=limit)
        problem.check(timed)
        assert timed.upper_bound >= in_memory.weight


def test_sifting_proves_a_dense_tensor_and_dense_sets():
    rows = hm.generators.t_ks(120, 8)
    for graph in (rows, hm.Hypergraph.from_tuples(rows + np.array([0, 120, 240]), one_pool=True)):
        matching = hm.solve(graph)
        assert (matching.size, matching.is_optimal, "core_edges" in matching.stats) == (
            120,
            True,
            True,
        )


def test_small_streams_against_brute_force(tmp_path, sifted):
    rng = np.random.default_rng(0)
    for trial in range(200):
        rows, weights = rng.integers(1, 5, (12, 3)), rng.integers(-1, 9, 12) / (1 + trial % 2 * 2)
        np.savetxt(tmp_path / "a.tns", np.c_[rows, weights], "%d %d %d %.17g")
        problem = Problem.of_rows(rows)
        problem.weights, problem.capacities = (
            weights.tolist(),
            {(0, v): trial % 3 for v in range(5)},
        )
        matching = hm.solve(
            tmp_path / "a.tns",
            memory="1GB",
            weights="value",
            capacities={0: trial % 3},
            time_limit=[None, 60][trial % 5 == 0],
        )
        problem.check_against(matching, problem.brute_force())


@pytest.mark.parametrize("name", ["a.csv", "a.parquet"])
def test_a_streamed_file(frame, problem, in_memory, tmp_path, name):
    (frame.to_csv if name == "a.csv" else frame.to_parquet)(tmp_path / name, index=False)
    matching = hm.solve(tmp_path / name, memory="100MB" if name == "a.csv" else "200MB", **OPTIONS)
    assert_as_good(matching, problem, in_memory)
    assert [row[1] for row in matching.rows] == frame["b"].iloc[matching.indices].tolist()


def test_streaming_refusals(write, tmp_path):
    np.save(tmp_path / "wide.npy", np.arange(3_000_000).reshape(-1, 3))
    with pytest.raises(
        hm.InputError, match=r"vertices in the first \d+,\d+ rows need .* at least \d+ MiB"
    ):
        hm.solve(tmp_path / "wide.npy", memory="80MB")
    with pytest.raises(hm.InputError, match="can be streamed"):
        hm.solve(write("a.hgr", "1 1\n1\n"), memory="1GB")
    with pytest.raises(hm.InputError, match="cannot take method='greedy'"):
        hm.solve(tmp_path / "wide.npy", memory="1GB", method="greedy")
    with pytest.raises(hm.InputError, match="line 300001"):
        hm.solve(write("a.tns", "1 1 1\n" * 300_000 + "1 x 1\n"), memory="80MB")


def test_the_budget_that_a_refusal_names_is_enough(write):
    path = write("a.tns", "1 1 1\n")
    with pytest.raises(hm.InputError, match="at least 71 MiB"):
        hm.solve(path, memory=1)
    assert hm.solve(path, memory="71MB").size == 1


def test_streaming_four_times_an_enforced_cap(tmp_path):
    cap = 120 << 20
    rows = hm.generators.skewed((200, 300, 500), 100_000, exponent=3, head=0.03)
    block = "".join(f"{a + 10**14} {b + 10**14} {c + 10**14} 1\n" for a, b, c in rows.tolist())
    with open(tmp_path / "a.tns", "w") as file:
        for _ in range(4 * cap // len(block) + 1):
            file.write(block)
    code = f"import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, ({cap}, {cap}))\n"
    code += "from hypermatch._cli.main import main; sys.exit(main())"
    arguments = ["solve", tmp_path / "a.tns", "--json", "--threads", "2"]
    assert "out of memory" in python(code, *arguments, OPENBLAS_NUM_THREADS="1").stderr
    result = python(code, *arguments, "--memory", cap, OPENBLAS_NUM_THREADS="1")
    os.unlink(tmp_path / "a.tns")
    assert result.returncode == 0, result.stderr
    answer = json.loads(result.stdout)
    hm.verify(rows, np.array(answer["indices"]) % len(rows))
    assert answer["upper_bound"] >= hm.solve(rows).size
    assert answer["gap"] < 0.05


def test_a_parquet_folder(frame, problem, in_memory, tmp_path):
    dd.from_pandas(frame, npartitions=12).to_parquet(tmp_path / "parts")
    matching = hm.solve(tmp_path / "parts", **OPTIONS)
    assert_as_good(matching, problem, in_memory)
    assert matching.rows.to_numpy().tolist() == frame.iloc[matching.indices].to_numpy().tolist()


def test_gaps_and_empty_partitions():
    table = pd.DataFrame({"a": ["x", None, "y", "y", "z", "w"], "b": [1, 2, 3, 4, 5, 5]})
    parts = dd.from_pandas(table, npartitions=3)
    with pytest.raises(hm.InputError, match="partition 0, row 1, column 'a'"):
        hm.solve(parts)
    assert hm.solve(parts[parts["a"] != "y"], missing="skip").size == 2


def test_a_frame_that_changes_between_passes():
    fresh = itertools.count()
    parts = dd.from_pandas(pd.DataFrame({"a": [1, 2], "b": [1, 2]}), npartitions=1)
    restless = parts.map_partitions(lambda part: part + 10 * next(fresh), meta=parts._meta)
    with pytest.raises(hm.InputError, match="changed between passes"):
        hm.solve(restless)


def test_row_positions_are_64_bit():
    chunk = Chunk(np.array([[0, 0], [1, 1]]), None, np.array([2**33, 2**40]))
    query = (np.zeros(4), np.ones(4), np.ones(4), 0.0, 0.1, 1.0, 0, 0, [])
    found = sieve_chunks([chunk], [2, 2], query, 1)
    assert hm._core.merge_candidates(found, found, query)[0].tolist() == [2**33, 2**40]


@pytest.mark.parametrize("noise", [0.0, 0.1])
def test_candidates_do_not_depend_on_the_cuts(noise):
    rng = np.random.default_rng(0)
    ids, weights, sizes = rng.integers(0, 40, (5000, 3)), rng.integers(0, 4, 5000) / 2, [40] * 3
    query = (
        rng.integers(0, 3, 120) / 4,
        rng.integers(0, 5, 120),
        np.ones(120),
        -0.1,
        noise,
        1,
        7,
        0,
        [],
    )
    whole = sieve_chunks([Chunk(ids, weights, np.arange(5000))], sizes, query, 1)
    cuts = np.split(np.arange(5000), [0, *sorted(rng.integers(0, 5000, 60))])
    chunks = [Chunk(ids[rows], weights[rows], rows) for rows in cuts]
    merged = functools.reduce(
        lambda a, b: hm._core.merge_candidates(b, a, query),
        (sieve_chunks([chunk], sizes, query, 1) for chunk in chunks),
    )
    for other in (sieve_chunks(chunks, sizes, query, 1), merged):
        assert all(map(np.array_equal, whole[:5], other[:5]))
        assert whole[5] == pytest.approx(other[5])


def test_a_cluster_that_loses_a_worker(frame, problem, in_memory):
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        parts = dd.from_pandas(frame, npartitions=6)
        calm = hm.solve(parts, **OPTIONS)
        assert_as_good(calm, problem, in_memory)
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(progress):
            if victims and progress.weight > 0:
                os.kill(victims.pop(), signal.SIGKILL)

        troubled = hm.solve(parts, callback=kill_one, **OPTIONS)
        assert not victims
        assert np.array_equal(troubled.indices, calm.indices)


def test_real_data_in_chunks(sifted):
    path, columns = data("tables/lastfm_user_taggedartists.dat"), ["userID", "artistID", "tagID"]
    parts = dd.from_pandas(pd.read_csv(path, sep="\t"), npartitions=5)
    for matching in (
        hm.solve(path, columns=columns, memory="160MB"),
        hm.solve(parts, columns=columns),
    ):
        assert 0.995 * 1791 <= matching.size <= 1791 <= matching.upper_bound

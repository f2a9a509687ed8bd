"""Rows stay the right ones, however Dask orders them, and chunks agree with memory."""

import itertools
import os
import signal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster

import hypermatch as hm
from support import ROSTER

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {"a": RNG.integers(0, 40, 4000), "b": RNG.integers(0, 40, 4000), "k": range(4000)}
)
PRICES = pd.DataFrame({"k": range(4000), "w": RNG.integers(1, 1000, 4000)})
OPTIONS = {"columns": ["a", "b"], "weights": "w"}
BEST = hm.solve(TABLE.merge(PRICES), **OPTIONS).weight


def frames():
    joined = dd.from_pandas(TABLE, 6).merge(dd.from_pandas(PRICES, 6), on="k")
    yield joined
    yield joined.shuffle("a").repartition(npartitions=9)
    yield joined.sort_values("b")
    yield dd.concat([joined, joined]).drop_duplicates(split_out=3)


def assert_best(matching):
    assert matching.rows["w"].sum() == matching.weight == BEST
    assert matching.rows["a"].is_unique
    assert matching.rows["b"].is_unique


def test_shuffled_frames():
    for frame in frames():
        assert_best(hm.solve(frame, **OPTIONS))


def test_shuffled_frames_on_a_cluster_that_loses_a_worker(sifted):
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        assert_best(hm.solve(next(frames()), **OPTIONS))
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(progress):
            if victims and progress.weight > 0:
                os.kill(victims.pop(), signal.SIGKILL)

        assert_best(hm.solve(next(frames()), callback=kill_one, **OPTIONS))
        assert not victims


def test_partitions_that_come_back_in_another_order(sifted):
    seeds, parts = itertools.count(), dd.from_pandas(TABLE.merge(PRICES), 4)

    def scramble(part):
        return part.sample(frac=1, random_state=next(seeds))

    assert_best(hm.solve(parts.map_partitions(scramble, meta=parts._meta), **OPTIONS))


def test_partitions_with_their_columns_in_another_order():
    parts = [pd.DataFrame({"a": [1], "b": [2]}), pd.DataFrame({"b": [3], "a": [1]})]
    assert hm.solve(dd.from_map(lambda i: parts[i], range(2), meta=parts[0].iloc[:0])).size == 1


def test_a_folder_has_one_order_and_one_set_of_columns(tmp_path):
    whole = TABLE.merge(PRICES)[["a", "b", "w"]]
    dd.from_pandas(whole, 12).reset_index(drop=True).to_parquet(tmp_path)
    matching = hm.solve(tmp_path, weights="w")
    assert_best(matching)
    assert matching.rows.to_numpy().tolist() == whole.iloc[matching.indices].to_numpy().tolist()
    assert list(hm.read(tmp_path, weights="w").parts) == ["a", "b"]
    hm.verify(tmp_path, matching, weights="w")


def test_a_folder_with_a_named_index_null_keys_and_large_integers(tmp_path):
    for key in ("x", "__HIVE_DEFAULT_PARTITION__"):
        (tmp_path / "hive" / f"key={key}").mkdir(parents=True)
        pq.write_table(
            pa.table({"a": [2**60, 2**60 + 1, None]}),
            tmp_path / "hive" / f"key={key}" / "p.parquet",
        )
    with pytest.raises(hm.InputError, match="missing"):
        hm.solve(tmp_path / "hive")
    matching = hm.solve(tmp_path / "hive", missing="skip", capacities={"key": 9})
    assert matching.rows["a"].tolist() == [2**60, 2**60 + 1]
    (tmp_path / "named").mkdir()
    pd.DataFrame({"nurse": ["x", "x"], "day": [1, 2]}).set_index("nurse").to_parquet(
        tmp_path / "named" / "p.parquet"
    )
    assert hm.solve(tmp_path / "named").rows["nurse"].tolist() == ["x"]


def test_a_file_that_fits_is_solved_as_in_memory(command):
    plain = command("solve", ROSTER, "--weights", "preference", "--capacity", "nurse=2")
    streamed = command(
        "solve", ROSTER, "--weights", "preference", "--capacity", "nurse=2", "--memory", "1GB"
    )
    assert streamed.err == plain.err != ""
    assert streamed.out.splitlines()[:3] == plain.out.splitlines()[:3]


def test_a_time_limit_is_used_until_there_is_a_proof(sifted, tmp_path, monkeypatch):
    monkeypatch.setenv("HYPERMATCH_PARAMETERS", "budget=0,budget_per_pin=0")
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.integers(1, 90, (300, 4)), columns=list("abcw"))
    table["w"] = rng.integers(1, 1000, len(table))
    table.to_csv(path := tmp_path / "rows.csv", index=False)
    options = {"weights": "w", "memory": "1GB", "one_pool": False}
    assert not hm.solve(path, **options).is_optimal
    proven = hm.solve(path, time_limit=60, **options)
    assert proven.is_optimal
    assert proven.weight == hm.solve(table, weights="w", one_pool=False, method="exact").weight


def test_a_file_that_changes_before_its_rows_are_fetched(write):
    path = write("a.csv", "a,b\nx,p\ny,q\n")
    with pytest.raises(hm.InputError, match="changed between passes"):
        hm.solve(path, memory="1GB", callback=lambda _: not path.write_text("a,b\nx,p\nx,q\n"))

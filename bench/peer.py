"""Runs one peer in a process of its own: `peer.py NAME PROBLEM.npz SECONDS SEED`.

It prints "ready" when the peer's model is built, which is not timed, and then each answer as JSON.
"""

import itertools
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse

MOST_CONFLICTS = 6e7


class Peer:
    def __init__(self, path: str, seconds: float, seed: int) -> None:
        problem = np.load(path)
        self.offsets, self.pins = (
            problem["offsets"].astype(np.int64),
            problem["pins"].astype(np.int32),
        )
        self.weights, self.capacities = problem["weights"], problem["capacities"].astype(np.int32)
        self.minimums = problem["minimums"].astype(np.int32)
        self.amounts = problem["amounts"] if "amounts" in problem else np.ones(len(self.pins))
        # Most peers take whole weights only.
        whole = (self.weights == np.floor(self.weights)).all()
        self.integers = np.rint(self.weights * (1 if whole else 1000)).astype(np.int64)
        shape = (len(self.weights), len(self.capacities))
        self.matrix = scipy.sparse.csr_array(
            (np.ones(len(self.pins), bool), self.pins, self.offsets), shape
        )
        self.seconds, self.seed, self.start = seconds, seed, 0.0

    def by_member(self) -> Iterator[tuple[list[int], list[int], int, int]]:
        """Each member's rows, their whole amounts, its minimum and its capacity."""
        matrix = scipy.sparse.csr_array((self.amounts, self.pins, self.offsets), self.matrix.shape)
        columns = matrix.tocsc()
        for v, (first, last) in enumerate(itertools.pairwise(columns.indptr)):
            amounts = columns.data[first:last].astype(np.int64).tolist()
            yield (
                columns.indices[first:last].tolist(),
                amounts,
                int(self.minimums[v]),
                int(self.capacities[v]),
            )

    def ready(self) -> None:
        print("\nready", flush=True)
        self.start = time.perf_counter()

    def answer(self, edges: Any, proven: bool = False) -> None:
        seconds = time.perf_counter() - self.start
        print(
            "\n"
            + json.dumps({"edges": [int(e) for e in edges], "seconds": seconds, "proven": proven}),
            flush=True,
        )

    def conflict_graph(self) -> Any:
        import chszlablib

        pairs = min((np.bincount(self.pins).astype(float) ** 2).sum(), len(self.weights) ** 2)
        if (self.capacities != 1).any() or pairs > MOST_CONFLICTS:
            print("n/a" if (self.capacities != 1).any() else "too large")
            raise SystemExit
        conflicts = (self.matrix @ self.matrix.T).tocsr()
        conflicts.setdiag(False)
        conflicts.eliminate_zeros()
        conflicts.sort_indices()
        return chszlablib.Graph.from_csr(
            conflicts.indptr.astype(np.int64), conflicts.indices.astype(np.int32), self.integers
        )

    def chils(self) -> None:
        from chszlablib import IndependenceProblems

        graph = self.conflict_graph()
        self.ready()
        self.answer(
            IndependenceProblems.chils(
                graph, self.seconds, num_concurrent=2, seed=self.seed
            ).vertices
        )

    def kamis(self) -> None:
        """OnlineMIS, or MMWIS with weights: its two solvers that are meant for short runs."""
        from chszlablib import IndependenceProblems

        graph = self.conflict_graph()
        solver = (
            IndependenceProblems.online_mis
            if (self.weights == 1).all()
            else IndependenceProblems.mmwis
        )
        self.ready()
        self.answer(solver(graph, self.seconds, seed=self.seed).vertices)

    def heihgm(self) -> None:
        from chszlablib import HyperGraph, IndependenceProblems

        columns = self.matrix.tocsc()
        graph = HyperGraph.from_dual_csr(
            columns.indptr, columns.indices, self.offsets, self.pins, edge_weights=self.integers
        )
        graph._capacities = self.capacities  # its setter refuses a finished hypergraph
        assert np.array_equal(graph.capacities, self.capacities)
        self.ready()
        self.answer(
            IndependenceProblems.bmatching(
                graph, "ils", self.seed, 10**9, self.seconds
            ).matched_edges
        )

    def highs(self) -> None:
        import highspy

        highs, (edges, vertices) = highspy.Highs(), self.matrix.shape
        for name, value in {
            "output_flag": False,
            "threads": int(os.environ["OMP_NUM_THREADS"]),
            "parallel": "on",
            "time_limit": self.seconds,
            "random_seed": self.seed,
            "mip_rel_gap": 0.0,
        }.items():
            highs.setOptionValue(name, value)
        lower = np.where(self.minimums > 0, self.minimums, -np.inf)
        highs.addRows(vertices, lower, self.capacities, 0, [], [], [])
        highs.addCols(
            edges,
            -self.weights,
            np.zeros(edges),
            np.ones(edges),
            len(self.pins),
            self.offsets[:-1],
            self.pins,
            self.amounts.astype(float),
        )
        highs.changeColsIntegrality(edges, np.arange(edges), np.ones(edges, np.uint8))
        highs.cbMipImprovingSolution.subscribe(
            lambda event: self.answer(np.flatnonzero(event.data_out.mip_solution > 0.5))
        )
        self.ready()
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            self.answer(np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5), True)

    def scip(self) -> None:
        import pyscipopt

        model = pyscipopt.Model()
        model.hideOutput()
        taken = [model.addVar(vtype="B", obj=-weight) for weight in self.weights.tolist()]
        for rows, amounts, least, most in self.by_member():
            load = pyscipopt.quicksum(a * taken[e] for e, a in zip(rows, amounts, strict=True))
            model.addCons(least <= (load <= most))
        model.setParams({"limits/time": self.seconds, "randomization/randomseedshift": self.seed})
        self.ready()
        model.optimize()
        if model.getNSols() > 0:
            best = model.getBestSol()
            chosen = [e for e, variable in enumerate(taken) if best[variable] > 0.5]
            self.answer(chosen, model.getStatus() == "optimal")

    def cp_sat(self) -> None:
        from ortools.sat.python import cp_model

        model = cp_model.CpModel()
        taken = [model.new_bool_var("") for _ in self.weights]
        for rows, amounts, least, most in self.by_member():
            here = [taken[e] for e in rows]
            if most == 1 and set(amounts) == {1}:
                (model.add_exactly_one if least else model.add_at_most_one)(here)
            else:
                model.add_linear_constraint(
                    cp_model.LinearExpr.weighted_sum(here, amounts), least, most
                )
        model.maximize(cp_model.LinearExpr.weighted_sum(taken, self.integers.tolist()))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = self.seconds
        solver.parameters.num_workers = 2
        solver.parameters.random_seed = self.seed
        self.ready()
        status = solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.answer(np.flatnonzero(solver.response_proto.solution), status == cp_model.OPTIMAL)

    def cft(self) -> None:
        """The Lagrangian heuristic of Caprara, Fischetti and Toth, for plain set cover only."""
        import pycft

        if (self.minimums != 1).any() or (self.capacities < np.bincount(self.pins)).any():
            print("n/a")
            raise SystemExit
        solver = pycft.SetCoverSolver()
        for members, weight in zip(
            np.split(self.pins, self.offsets[1:-1]), self.weights, strict=True
        ):
            solver.add_set(members.tolist(), float(-weight))
        self.ready()
        solver.solve(time_limit=self.seconds, seed=self.seed, verbose=0)
        self.answer(solver.get_solution())


PEERS: dict[str, Callable[[Peer], None]] = {
    "CHILS": Peer.chils,
    "KaMIS": Peer.kamis,
    "HeiHGM": Peer.heihgm,
    "HiGHS": Peer.highs,
    "SCIP": Peer.scip,
    "CP-SAT": Peer.cp_sat,
    "CFT": Peer.cft,
}

if __name__ == "__main__":
    PEERS[sys.argv[1]](Peer(sys.argv[2], float(sys.argv[3]), int(sys.argv[4])))

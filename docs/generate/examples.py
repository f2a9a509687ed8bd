"""What the reference adds to the docstrings: the purposes of the options, and examples to run."""

SETUP = """\
import io
import pandas as pd
from hypermatch import *
offers = pd.DataFrame(dict(who=["Ann", "Ann", "Bo"], day=["Mon", "Tue", "Mon"], pay=[5, 2, 4]))
pairs = offers[["who", "day"]]
work = pd.DataFrame(dict(who=["Ann"] * 3 + ["Bo"] * 3, day=[1, 2, 4, 1, 2, 3], hours=8))
work["shift"] = ["late", "early", "early", "late", "late", "late"]
"""

PURPOSES = {
    "Most calls need only these": "weights costs cover capacities columns rules time_limit",
    "Who must be served, and how often": "minimums fill fewest copies include exclude",
    "Amounts": "quantities budgets",
    "What the members are": "split group one_pool values missing",
    "The run": "method seed threads initial callback progress memory",
    "Reading a file": "format header delimiter decimal encoding sheet layout skip",
}

OF_OPTIONS = {
    "method": 'solve(pairs, method="exact").is_optimal',
    "time_limit": "solve(pairs, time_limit=2.5).size",
    "seed": "solve(pairs, seed=7).size",
    "threads": "solve(pairs, threads=1).size",
    "initial": "solve(pairs, initial=[0]).size",
    "callback": "solve(pairs, callback=lambda news: news.value >= 2).size",
    "progress": "solve(pairs, progress=True).size",
    "memory": 'solve("docs/examples/roster.csv", columns=[0, 1], memory="200MB").size',
    "weights": 'solve(offers, weights="pay").value',
    "costs": 'solve(offers, costs="pay", cover={"day": ["Mon"]}).value',
    "fewest": "solve([{1}, {2}, {1, 2}], fewest=True, cover=True).rows",
    "capacities": 'solve(pairs, capacities={"who": {"Ann": 2}, "day": 2}).size',
    "minimums": 'solve(offers, costs="pay", minimums={"who": {"Ann": 1}}).value',
    "cover": 'solve(offers, costs="pay", cover=["day"]).value',
    "fill": 'solve(offers, weights=[9, 1, 1], columns=[0, 1], fill=["who"]).value',
    "quantities": 'solve(offers, quantities={"who": "pay"}, capacities={"who": 4.5}).size',
    "budgets": 'solve(offers, weights="pay", budgets={"pay": 5}).value',
    "copies": 'solve(offers, weights="pay", capacities=30, copies=20).copies.tolist()',
    "include": "solve(pairs, include=[0]).size",
    "exclude": 'solve(pairs, exclude=offers["day"] == "Tue").size',
    "rules": 'solve(offers, weights="pay", rules=[rules.Count(per="day", most=1)]).value',
    "columns": 'solve(offers, columns=[("who", "day")]).size',
    "split": 'solve([("tea;jam",), ("jam",)], split=[0]).size',
    "group": 'solve(pairs, group="who").size',
    "one_pool": "solve([(1, 2), (2, 1)], one_pool=True).size",
    "values": 'solve([("Ann", "ok"), ("Bo", "no")], weights=1, values={"ok": 2, "no": None}).value',
    "missing": 'solve([("Ann", None), ("Bo", None)], missing="absent").size',
    "format": 'read(io.StringIO("a b\\nb c d"), format="sets").num_vertices',
    "header": 'read(io.StringIO("Ann,Mon\\nBo,Tue"), header=False).num_edges',
    "delimiter": 'read(io.StringIO("who:day\\nAnn:Mon"), delimiter=":").parts',
    "decimal": 'solve(read(io.StringIO("who;pay\\nAnn;1,250"), weights="pay", decimal=",")).value',
    "encoding": 'read("docs/examples/bids.csv", columns=[0], encoding="cp1250").num_edges',
    "sheet": 'read("plans.xlsx", sheet="June")  # doctest: +SKIP',
    "layout": 'read(io.StringIO("a,20\\nb,30\\nc,50"), weights=1, layout=False).num_edges',
    "skip": 'read(io.StringIO("who,day\\nAnn,Mon\\nask Bo"), skip=[3]).num_edges',
}

OF_NAMES = {
    "Hypergraph": 'Hypergraph.from_tuples(offers, weights="pay")',
    "Matching": 'solve(offers, weights="pay")',
    "MatchedPoints": "match_points([[30, 50], [52, 80, 30]]).distances.tolist()",
    "Exchanges": "exchanges([(1, 2), (2, 3), (3, 1)]).cycles",
    "WhatIf": 'solve(offers, weights="pay").what_if(exclude={"who": "Bo"}).extra',
    "Breach": 'score(pairs, [0, 1], rules=[rules.Count(per="who", most=1, name="once")]).broken[0]',
    "Relaxation": 'round(relax(offers, weights="pay").bound, 6)',
    "Scaling": "scale(pairs).labels[0].tolist()",
    "Progress": "solve(pairs, callback=lambda news: news.seconds > 60).size",
    "InputError": "issubclass(InputError, ValueError)",
    "InputWarning": "issubclass(InputWarning, UserWarning)",
    **{
        name: f"solve(pairs, method={name}({settings})).size"
        for name, settings in {
            "Greedy": "runs=10",
            "KarpSipser": "rule2=False",
            "KarpSipserScaling": "sweeps=5",
            "KarpSipserMindegree": "",
            "BipartiteReduction": "order=[1, 0]",
            "LocalSearch": "",
        }.items()
    },
    "k_out": "generators.k_out(100, 3, 2).shape[1]",
    "random": "generators.random(100, 3, 2).shape",
    "planted": "solve(generators.planted(100, 3, 2)).size",
    "t_ks": "solve(generators.t_ks(10, 2)).size",
    "t_rf": "solve(generators.t_rf(10, 3)).size",
    "skewed": "generators.skewed([50, 80, 30], 200).shape",
}

OF_RULES = [
    'Count(per="who", along="day", window=2, most=1)',
    'Total("hours", per="who", most=20, over=2)',
    'Distinct("shift", per="who", most=1)',
    'Runs(along="day", per="who", least=2)',
    'Gaps(along="day", per="who", least=2)',
    'Succession("shift", along="day", per="who", forbid=[("late", "early")])',
    'Order("shift", along="day", per="who", pairs=[("early", "late")])',
    'Opening(per="day", least=2, cost=100)',
    'Requires(per="day", when={"who": "Ann"}, then={"who": "Bo"})',
    'Together("who", per="day", forbid=[("Ann", "Bo")], penalty=9)',
    'Meetings("who", per="day", most=1)',
    "Changes([0, 5], penalty=20)",
]

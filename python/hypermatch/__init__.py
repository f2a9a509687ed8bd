"""Fast hypergraph matching: the most, or the most valuable, groups that share no member.

>>> import hypermatch as hm
>>> hm.solve([{1, 2}, {2, 3}, {3, 4}]).indices.tolist()
[0, 2]
"""

import os as _os

from hypermatch import _core, generators, rules
from hypermatch._api.assign import assign
from hypermatch._api.exchanges import exchanges
from hypermatch._api.hypergraph import Hypergraph
from hypermatch._api.linear_sum import linear_sum_assignment
from hypermatch._api.match_points import match_points
from hypermatch._api.ranked import ranked
from hypermatch._api.read import read
from hypermatch._api.relax import Relaxation, relax
from hypermatch._api.scale import Scaling, scale
from hypermatch._api.score import score
from hypermatch._api.solve import solve, verify
from hypermatch._base.errors import InputError, InputWarning
from hypermatch._report.breaches import Breach
from hypermatch._report.matching import Matching
from hypermatch._report.searched import Exchanges, MatchedPoints
from hypermatch._report.uncovered import Uncovered
from hypermatch._report.what_if import WhatIf
from hypermatch._run.call import Progress
from hypermatch._run.methods import (
    BipartiteReduction,
    Greedy,
    KarpSipser,
    KarpSipserMindegree,
    KarpSipserScaling,
    LocalSearch,
)

__version__ = "0.4.0"

__all__ = [
    "BipartiteReduction",
    "Breach",
    "Exchanges",
    "Greedy",
    "Hypergraph",
    "InputError",
    "InputWarning",
    "KarpSipser",
    "KarpSipserMindegree",
    "KarpSipserScaling",
    "LocalSearch",
    "MatchedPoints",
    "Matching",
    "Progress",
    "Relaxation",
    "Scaling",
    "Uncovered",
    "WhatIf",
    "assign",
    "exchanges",
    "generators",
    "linear_sum_assignment",
    "match_points",
    "ranked",
    "read",
    "relax",
    "rules",
    "scale",
    "score",
    "solve",
    "verify",
]

# Pickles and tracebacks name the public module, so the private ones are free to move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(before=_core.release_threads)

"""DIMACS graphs: `c` comments, `p edge nodes edges`, and then `e u v`, perhaps with a weight."""

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.adapters import graph_sets
from hypermatch._data.sources import Sets
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.set_lists import read_integer, read_lines, read_weight

_IGNORED = "ignored the lines that describe nodes or parameters (n, d, v and x)"
_MOST_ISOLATED = 10**7
"""They are listed, so a short file must not claim billions."""


def read_dimacs(file: File, reading: Reading, choices: Choices) -> Sets:
    nodes, promised, line = -1, 0, 1
    ends: list[int] = []
    weights: list[float] = []
    for line, words in read_lines(file, "c#%"):
        if nodes < 0:
            if len(words) != 4 or words[0] != "p" or words[1] not in ("edge", "edges", "col"):
                raise InputError(f"line {line}: the first line must be 'p edge NODES EDGES'")
            promised = read_integer(words[3], line, "the number of edges")
            nodes = read_integer(words[2], line, "the number of nodes")
            continue
        if words[0] in ("n", "d", "v", "x"):
            if not file.notes or file.notes[-1] != _IGNORED:
                file.notes.append(_IGNORED)
            continue
        if words[0] != "e" or len(words) not in (3, 4):
            raise InputError(
                f"line {line}: an edge is 'e U V' or 'e U V WEIGHT', not {' '.join(words)[:40]!r}"
            )
        if ends and (len(words) == 4) != bool(weights):
            raise InputError(f"line {line}: either every edge has a weight, or none")
        ends += [read_integer(word, line, "a node", 1, nodes) for word in words[1:3]]
        weights += [read_weight(word, line) for word in words[3:]]
    if nodes < 0:
        raise InputError(f"line {line}: the line 'p edge NODES EDGES' is missing")
    if promised != len(ends) // 2:
        raise InputError(
            f"line {line}: the header promises {promised} edges, but {len(ends) // 2} follow"
        )
    if nodes > len(ends) + _MOST_ISOLATED:
        raise InputError(f"more than {_MOST_ISOLATED:,} of the {nodes:,} nodes are in no edge")
    pins = np.array(ends, np.int64)
    sets = Sets(
        offsets=np.arange(0, len(pins) + 1, 2),
        members=pins,
        weights=np.array(weights) if weights else None,
    )
    isolated = 1 + np.flatnonzero(np.bincount(pins, minlength=nodes + 1)[1:] == 0)
    return graph_sets(sets, np.flatnonzero(pins[::2] == pins[1::2]), isolated)

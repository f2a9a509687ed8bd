"""The paper's methods with their settings, to pass as `method=`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from hypermatch._base.errors import InputError, listing, whole, wholes


def _check_flags(settings: object, *names: str) -> None:
    for name in names:
        if not isinstance(getattr(settings, name), bool):
            raise InputError(f"{name} must be True or False, not {getattr(settings, name)!r}")


@dataclass(frozen=True, kw_only=True)
class Greedy:
    """Take edges in random order, heavier ones first, and keep the best of `runs` runs."""

    runs: int = 1

    def __post_init__(self) -> None:
        whole(self.runs, "runs", 1)


@dataclass(frozen=True, kw_only=True)
class KarpSipser:
    """Apply Rule-1 and Rule-2, or else take a random edge; keep the best of `runs` runs."""

    rule2: bool = True
    runs: int = 1

    def __post_init__(self) -> None:
        _check_flags(self, "rule2")
        whole(self.runs, "runs", 1)


@dataclass(frozen=True, kw_only=True)
class KarpSipserScaling:
    """Apply the rules, or else take the edges with the largest scaled entries.

    Scaling starts with `sweeps` sweeps. After each batch of `batch_size` picks (by default a 64th
    of the smallest part left) come `batch_sweeps` more. `literal` is the paper's much slower form:
    `sweeps` fresh sweeps before every single pick.
    """

    rule2: bool = True
    sweeps: int = 20
    batch_sweeps: int = 2
    batch_size: int | None = None
    literal: bool = False

    def __post_init__(self) -> None:
        _check_flags(self, "rule2", "literal")
        whole(self.sweeps, "sweeps")
        whole(self.batch_sweeps, "batch_sweeps")
        if self.batch_size is not None:
            whole(self.batch_size, "batch_size", 1, 1 if self.literal else 2**31 - 1)


@dataclass(frozen=True, kw_only=True)
class KarpSipserMindegree:
    """Apply the rules, or else take the edge with the least product of degrees."""

    rule2: bool = True

    def __post_init__(self) -> None:
        _check_flags(self, "rule2")


@dataclass(frozen=True, kw_only=True)
class BipartiteReduction:
    """Match two parts exactly, then the pairs with the next part, and so on.

    `order` lists the parts by position. With `weighted`, each step but the last keeps the most
    edges alive; without, it matches the most vertices.
    """

    order: Sequence[int] | None = None
    weighted: bool = True

    def __post_init__(self) -> None:
        _check_flags(self, "weighted")
        if self.order is not None:
            object.__setattr__(self, "order", tuple(wholes(self.order, "order")))


@dataclass(frozen=True, kw_only=True)
class LocalSearch:
    """Replace one edge by two or more until that is impossible, from `initial=` or Greedy."""


Settings = (
    Greedy | KarpSipser | KarpSipserScaling | KarpSipserMindegree | BipartiteReduction | LocalSearch
)

_HEURISTICS: dict[str, type[Settings]] = {
    "greedy": Greedy,
    "karp-sipser": KarpSipser,
    "karp-sipser-scaling": KarpSipserScaling,
    "karp-sipser-mindegree": KarpSipserMindegree,
    "bipartite-reduction": BipartiteReduction,
    "local-search": LocalSearch,
}
Exactness = Literal["auto", "exact"]
Method = (
    Exactness
    | Literal[
        "greedy",
        "karp-sipser",
        "karp-sipser-scaling",
        "karp-sipser-mindegree",
        "bipartite-reduction",
        "local-search",
    ]
    | Settings
)
NAMES = ("auto", "exact", *_HEURISTICS)


def resolve(method: object) -> tuple[str, Settings | None]:
    """The method's name and its settings."""
    if isinstance(method, str) and method in NAMES:
        return method, _HEURISTICS[method]() if method in _HEURISTICS else None
    for name, kind in _HEURISTICS.items():
        if isinstance(method, kind):
            return name, method
    raise InputError(
        f"unknown method {method!r}; use one of {listing(NAMES)}, or settings such as KarpSipser()"
    )

"""`relax`: the linear relaxation."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hypermatch import _core
from hypermatch._api.read import as_built
from hypermatch._api.solve import solve_built
from hypermatch._base.options import Choices, FileOptions, spelled_out
from hypermatch._run.call import Run

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, kw_only=True)
class Relaxation:
    """The problem with rows that may be chosen in part. The manual derives `bound` from `prices`.

    Attributes:
        bound: No matching, whole or fractional, weighs more or costs less.
        fractions: How much of each row is chosen.
        prices: What one unit of each member is worth: `{label: price}`, for a table by column.
        filled, fill_price: With a fill, `bound` is on matchings that use at least `filled` places,
            each of which earns `fill_price`. Without one, both are 0.
        converged: Whether `fractions` keep every limit and their value meets `bound`, each within
            one part in 100,000. The bound is true either way.
    """

    bound: float
    fractions: NDArray[np.float64]
    prices: dict[Any, Any]
    filled: float
    fill_price: float
    converged: bool


@spelled_out(FileOptions)
def relax(
    data: Any,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    **options: "Unpack[FileOptions]",
) -> Relaxation:
    """Solve the linear relaxation of the input as it is given, without any reduction.

    Args:
        data, time_limit, threads: As in `solve`.
        **options

    Raises:
        Uncovered: Not even fractions can meet `cover` and `minimums`.

    >>> relax([{1, 2}, {2, 3}, {3, 1}]).fractions.tolist()
    [0.5, 0.5, 0.5]
    """
    with Run(time_limit, 0, threads) as run:
        built = as_built(data, Choices(run.threads, **options))
        built.refuse_rules("relax")
        built.refuse_copies("relax")
        relaxed = (
            None if built.absent else _core.relax(built.graph, built.include, built.exclude, run)
        )
        if relaxed is None:
            solve_built(built, "auto", None, run, impossible=True)
            raise AssertionError("a matching meets minimums that no fractions can")
    members = built.members
    return Relaxation(
        bound=relaxed.bound,
        fractions=built.by_row(relaxed.fractions),
        prices=members.by_label(
            relaxed.prices * (1 if members.scales is None else members.scales.clip(1))
        ),
        filled=members.fill_in_units(relaxed.filled),
        fill_price=relaxed.fill_price * members.fill_scale,
        converged=relaxed.converged,
    )

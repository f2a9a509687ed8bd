"""`linear_sum_assignment`: SciPy's function, and the same for a batch."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hypermatch import _core
from hypermatch._base.errors import InputError


def linear_sum_assignment(
    cost_matrix: ArrayLike, maximize: bool = False
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Give each row its own column, or each column its own row if those are fewer, at least cost.

    The arguments, results and errors are those of `scipy.optimize.linear_sum_assignment`. Among
    equally good answers it may choose another. It takes cubic time at worst.

    Args:
        cost_matrix: Real numbers, of which an infinitely bad one forbids its cell. With more than
            two axes, the leading ones are a batch of matrices, which are solved on all threads.
        maximize: Whether the total is made as large as possible instead.

    Returns:
        The sorted rows, and the column of each. For a batch, both have the shape
        `(..., min(rows, columns))`.

    Raises:
        ValueError: A cell is NaN or infinitely good, or the forbidden cells leave no assignment.

    >>> rows, columns = linear_sum_assignment([[4, 1, 3], [2, 7, 5], [3, 2, 8]])
    >>> rows.tolist(), columns.tolist()
    ([0, 1, 2], [2, 0, 1])
    """
    found = _core.linear_sum_assignment(cost_matrix, bool(maximize))
    if found is None:
        return linear_sum_assignment(_converted(cost_matrix), maximize)
    return found


def _converted(given: Any) -> NDArray[np.float64]:
    if isinstance(given, np.ndarray):
        array = given.astype(np.float64, casting="safe")
    else:
        array = np.asarray(given, np.float64)
    if array.ndim < 2:
        raise InputError(f"expected a matrix (2-D array), got a {array.ndim} array")
    if max(array.shape[-2:]) >= 2**31:
        raise InputError(f"a matrix of the shape {array.shape[-2:]} is too large")
    return array

"""The families of Dufossé, Kaya, Panagiotas and Uçar (2019), and a skewed tensor.

Each function returns an `(m, d)` int32 array of distinct rows of 0-based coordinates, ready for
`hypermatch.solve`. The same arguments give the same rows.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hypermatch import _core
from hypermatch._base import errors

__all__ = ["k_out", "planted", "random", "skewed", "t_ks", "t_rf"]


def _sizes(**named: int) -> list[int]:
    return [errors.whole(value, name) for name, value in named.items()]


def _seed(seed: int) -> int:
    return errors.whole(seed, "seed", most=2**64 - 1)


def _rows(flat: NDArray[np.uint32], d: int) -> NDArray[np.int32]:
    return flat.view(np.int32).reshape(-1, d)


def k_out(n: int, d: int, k: int, *, seed: int = 0) -> NDArray[np.int32]:
    """Each vertex of `d` parts of size `n` draws `k` different edges at random."""
    n, d, k = _sizes(n=n, d=d, k=k)
    return _rows(_core.k_out(n, d, k, _seed(seed)), d)


def random(n: int, d: int, i: int, *, seed: int = 0) -> NDArray[np.int32]:
    """H_i: `i * n` random edges on `d` parts of size `n`."""
    n, d, i = _sizes(n=n, d=d, i=i)
    return _rows(_core.random(n, d, i, _seed(seed)), d)


def planted(n: int, d: int, i: int, *, seed: int = 0) -> NDArray[np.int32]:
    """H_{i+M}: H_i with a perfect matching shuffled in."""
    n, d, i = _sizes(n=n, d=d, i=i)
    return _rows(_core.planted(n, d, i, _seed(seed)), d)


def t_ks(n: int, t: int) -> NDArray[np.int32]:
    """T_KS: three parts of even size `n`, with a dense block that misleads random picks."""
    return _rows(_core.t_ks(*_sizes(n=n, t=t)), 3)


def t_rf(n: int, d: int) -> NDArray[np.int32]:
    """T_RF: a triangular tensor on which Rule-1 needs Rule-2 to get started."""
    return _rows(_core.t_rf(*_sizes(n=n, d=d)), d)


def skewed(
    shape: Sequence[int], entries: int, *, exponent: float = 1.0, head: float = 0.0, seed: int = 0
) -> NDArray[np.int32]:
    """A power-law tensor: a part's vertex of rank r is drawn as `(r + head * size) ** -exponent`.

    With many entries and a steep law, a `head` of a few hundredths avoids drawing mostly repeats.
    """
    sizes = errors.wholes(shape, "shape")
    entries = errors.whole(entries, "entries")
    exponent, head = errors.real(exponent, "exponent"), errors.real(head, "head")
    return _rows(_core.skewed(sizes, entries, exponent, head, _seed(seed)), len(sizes))

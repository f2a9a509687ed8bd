"""pandas, Polars and Arrow frames, through Narwhals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._errors import InputError
from hypermatch._input.labels import Array, objects
from hypermatch._input.sources import Records, Table


@dataclass(kw_only=True)
class FrameTable(Table):
    frame: Any

    def _wrapped(self) -> Any:
        import narwhals

        return narwhals.from_native(self.frame, eager_only=True)

    def __len__(self) -> int:
        return len(self._wrapped())

    def values(self, j: int) -> Array:
        series = self._wrapped().get_column(self.name(j))
        # Through numpy, integers with a gap would become floats, and large ones would collide.
        if series.dtype.is_float() or (series.dtype.is_integer() and not series.null_count()):
            return np.asarray(series.to_numpy())
        return objects(series.to_list())

    def check_order(self, weights: Any) -> None:
        """Weights go by position, where pandas would align them by their index."""
        own, theirs = getattr(self.frame, "index", None), getattr(weights, "index", None)
        if own is None or theirs is None or not hasattr(theirs, "isin"):
            return
        if not theirs.equals(own) and theirs.nlevels == own.nlevels and theirs.isin(own).all():
            raise InputError(
                "weights has the frame's index in another order; give weights.loc[frame.index] to "
                "go by the index, or weights.to_numpy() to go by position"
            )

    def take(self, rows: Array) -> Any:
        frame = self._wrapped()
        return (frame[rows] if len(rows) else frame.head(0)).to_native()

    def records(self, rows: Array) -> Records:
        chosen = FrameTable(names=self.names, width=self.width, frame=self.take(rows))
        return self.header(), [chosen.values(j).tolist() for j in range(self.width)]


def frame_table(data: Any) -> FrameTable | None:
    """None if `data` is no frame. A lazy Polars frame is collected."""
    import narwhals

    try:
        frame = narwhals.from_native(data, pass_through=True)
    except narwhals.exceptions.DuplicateError as error:
        raise InputError(f"the frame's columns need distinct names: {error}") from None
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        return None
    return FrameTable(names=list(frame.columns), width=len(frame.columns), frame=frame.to_native())

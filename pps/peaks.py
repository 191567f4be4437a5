"""Where a curve has a peak, for the charts in text and in pictures alike."""

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]
RIPPLE = 1e-4
"""A rise or fall of less than this share of the value makes no peak."""


def peak_of(years: Series, values: Series, beside: list[tuple[Series, Series]]) -> int | None:
    """The index at which a line holds the top of itself and the lines `beside` it, which continue it.

    There must be lower values both before and after. On a plateau it is the first year.
    """
    if not np.isfinite(values).any():
        return None
    top = np.nanmax(values)
    index = int(np.isclose(values, top, rtol=1e-12, atol=0).argmax())
    when, every = (np.concatenate(parts) for parts in zip((years, values), *beside, strict=True))
    lower = every < top - RIPPLE * abs(top)
    between = (lower & (when < years[index])).any() and (lower & (when > years[index])).any()
    return index if between and not (every > top + 1e-9 * abs(top)).any() else None

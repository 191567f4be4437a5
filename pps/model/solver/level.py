"""The one level at which a gap closes. The gap need be neither monotone nor continuous."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pps.model.arrays import Floats

TOLERANCE = 1e-6
"""A gap this small is closed. Gaps are relative to the size of the indicator."""
SCAN, ZOOM, ZOOMS = 41, 13, 6

Gap = Callable[[Floats], Floats]
"""From levels to their gaps; NaN where the indicator has no value."""


@dataclass(frozen=True)
class Found:
    level: float | None
    """None where the level makes no difference."""
    others: tuple[float, ...] = ()
    """Further levels that close the gap."""


def ramp(start: float, levels: Floats, reached: int, years: int) -> Floats:
    """[level, year]: straight from `start` to each level in `reached` years, and then held."""
    share = np.minimum(np.arange(1, years + 1) / reached, 1)
    ramps: Floats = start * (1 - share) + levels[:, None] * share
    return ramps


def find(gap: Gap, low: float, high: float, preferred: float) -> Found:
    """Of the levels that close the gap the nearest to `preferred`; if none does, where it is least."""
    levels = np.unique(np.append(np.linspace(low, high, SCAN), np.clip(preferred, low, high)))
    gaps = gap(levels)
    if np.isnan(gaps).all() or (low < high and np.nanmax(gaps) - np.nanmin(gaps) < 1e-12):
        return Found(None)
    tried = dict(zip(levels.tolist(), gaps.tolist(), strict=True))

    def distance(level: float) -> tuple[float, float]:
        return round(float(np.nan_to_num(abs(tried[level]), nan=np.inf)), 13), abs(level - preferred)

    for zoom in range(ZOOMS + 1):
        crossings = _crossings(gap, levels, gaps, 1e-13 * (high - low))
        tried |= crossings
        roots = [level for level, left in crossings.items() if abs(left) <= TOLERANCE]
        if exact := [level for level in tried if distance(level)[0] == 0 and level not in roots]:
            roots.append(min(exact, key=distance))
        if roots:
            first, *others = sorted(roots, key=lambda level: abs(level - preferred))
            return Found(
                first, tuple(sorted(one for one in others if abs(one - first) > 1e-6 * (high - low)))
            )
        if zoom < ZOOMS:
            # Two roots, or the least gap, may lie between neighbouring levels.
            at = int(np.searchsorted(levels, min(levels.tolist(), key=distance)))
            levels = np.linspace(levels[max(at - 1, 0)], levels[min(at + 1, len(levels) - 1)], ZOOM)
            gaps = gap(levels)
            tried |= zip(levels.tolist(), gaps.tolist(), strict=True)
    return Found(min(tried, key=distance))


def _crossings(gap: Gap, levels: Floats, gaps: Floats, precision: float) -> dict[float, float]:
    """Where the gap changes sign, and what is left of it there: at a jump, something is."""
    from scipy.optimize import brentq

    def one(level: float) -> float:
        return float(np.nan_to_num(gap(np.array([level]))[0], nan=1.0))

    clear = np.abs(gaps) > 1e-13
    places = np.flatnonzero((gaps[:-1] * gaps[1:] < 0) & clear[:-1] & clear[1:])
    found = [float(brentq(one, levels[at], levels[at + 1], xtol=precision, disp=False)) for at in places]
    return {level: one(level) for level in found}

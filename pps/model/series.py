"""What a series of yearly totals says of itself: how it was rounded, and where it breaks."""

import numpy as np

from pps.model.arrays import Floats

LEAST_BREAK = 0.02
"""A smaller jump, as a share of the total, may well be a year's migration."""


def rounding(totals: Floats) -> Floats:
    """The power of ten, from 100 to 10,000, to which the totals by the last axis were rounded; else 0."""
    step = np.zeros(totals.shape[:-1])
    for power in (100, 1000, 10_000):
        whole = ~(np.abs(totals - np.round(totals / power) * power) > 1e-6)
        step[whole.all(axis=-1) & ~np.isnan(totals).all(axis=-1)] = power
    return step


def jumps(totals: Floats) -> Floats:
    """By the last axis of consecutive years, what a year's change had beyond those around it.

    Zero but at a break, such as a census revision or a new boundary leaves.
    """
    change = np.diff(totals, prepend=np.nan)
    around = np.pad(change, [(0, 0)] * (change.ndim - 1) + [(4, 4)], constant_values=np.nan)
    around = np.delete(np.lib.stride_tricks.sliding_window_view(around, 9, axis=-1), 4, axis=-1)
    judged = ~np.isnan(change) & (np.isfinite(around).sum(-1) >= 3)
    usual = np.nanmedian(around[judged], axis=-1)
    scatter = np.nanmedian(np.abs(around[judged] - usual[:, None]), axis=-1)
    step = np.broadcast_to(rounding(totals)[..., None], totals.shape)[judged]
    least = np.max(
        [LEAST_BREAK * totals[judged], 8 * scatter, 1.5 * step, 5 * np.sqrt(totals[judged])], axis=0
    )
    found = np.zeros_like(totals)
    found[judged] = np.where(np.abs(change[judged] - usual) > least, change[judged] - usual, 0)
    return found


def joined(totals: Floats, jump: Floats) -> Floats:
    """The totals before each break, moved by its jump."""
    moved: Floats = totals + jump.sum(-1, keepdims=True) - np.cumsum(jump, axis=-1)
    return moved

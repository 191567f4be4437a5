"""Retrieving stored results, as tables, charts and words."""

from pps.tasks.results.indicator_preview import preview_indicator
from pps.tasks.results.stored_runs import last_year
from pps.tasks.results.tables import (
    ages,
    groups,
    indicators,
    ranking,
    side_by_side,
    stream,
    totals,
    view_of,
    with_group_labels,
)

__all__ = [
    "ages",
    "groups",
    "indicators",
    "last_year",
    "preview_indicator",
    "ranking",
    "side_by_side",
    "stream",
    "totals",
    "view_of",
    "with_group_labels",
]

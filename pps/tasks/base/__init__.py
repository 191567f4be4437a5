"""From observations to a base year: building one, looking at it and saving it."""

from pps.tasks.base.assembly import build, options_of
from pps.tasks.base.export_file import EXPORT_KINDS, export
from pps.tasks.base.history import past_indicators
from pps.tasks.base.region_view import RegionBase, of_region, region_moves
from pps.tasks.base.tables import moves, rate_sources, show, stream

__all__ = [
    "EXPORT_KINDS",
    "RegionBase",
    "build",
    "export",
    "moves",
    "of_region",
    "options_of",
    "past_indicators",
    "rate_sources",
    "region_moves",
    "show",
    "stream",
]

"""Defining indicators, and their values for any years."""

from pps.store.indicators import Indicator
from pps.tasks.indicators.age_limits import parse_ages, weights_from_file
from pps.tasks.indicators.catalogue import is_column, label_of, parse_formula
from pps.tasks.indicators.definitions import add, ages_given, edit, everything, find, listing, remove

__all__ = [
    "Indicator",
    "add",
    "ages_given",
    "edit",
    "everything",
    "find",
    "is_column",
    "label_of",
    "listing",
    "parse_ages",
    "parse_formula",
    "remove",
    "weights_from_file",
]

"""The rows and columns of a sheet of base-year data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pps import limits
from pps.errors import PpsError
from pps.files.tables import OPEN
from pps.i18n import N_, _
from pps.store.observations import FERTILITY

Texts = Mapping[str, Sequence[str]]
"""The cells of each column, by its key."""

PER_THOUSAND = ("death_rate", "fertility_rate")
"""Typed as yearbooks print them. The paper's probabilities are per person."""

GROUPINGS = ("single", "five", "abridged")
PRESETS = {
    (False, "counts"): ("deaths", "births", "net_migration"),
    (False, "rates"): ("death_rate", "fertility_rate", "net_migration"),
    (True, "counts"): ("deaths", "births", "net_migration", "mortality_decay"),
    (True, "rates"): ("death_probability", "birth_probability", "migration_rate", "mortality_decay"),
}
"""The measures beside the population, by whether the layout is the paper's and how events are given."""

MEASURES = {
    "population": N_("People"),
    "mean_population": N_("Mean population"),
    "deaths": N_("Deaths"),
    "births": N_("Births"),
    "net_migration": N_("Net migration"),
    "migrants": N_("Yearly migrants"),
    "turnover": N_("Staying their age"),
    "death_rate": N_("Death rate ‰"),
    "fertility_rate": N_("Fertility ‰"),
    "death_probability": N_("Death probability"),
    "birth_probability": N_("Birth probability"),
    "migration_rate": N_("Migration rate"),
    "mortality_decay": N_("Mortality decay"),
    "sex_ratio_at_birth": N_("Sex ratio at birth"),
}


class Column(NamedTuple):
    measure: str
    sex: str

    @property
    def key(self) -> str:
        return f"{self.measure}_{self.sex}"

    def heading(self) -> str:
        name = _(MEASURES[self.measure])
        if self.sex == "both" or self.measure in FERTILITY:
            return name
        if self.measure == "population":
            return _("Males") if self.sex == "male" else _("Females")
        if self.measure == "deaths":
            return _("Deaths M") if self.sex == "male" else _("Deaths F")
        return _("{measure} M", measure=name) if self.sex == "male" else _("{measure} F", measure=name)


def starts_of(grouping: str, open_age: int) -> tuple[int, ...]:
    if not 5 <= open_age <= limits.OLDEST_AGE:
        raise PpsError(_("The open age must be from 5 to {most}.", most=limits.OLDEST_AGE))
    if grouping == "single":
        return tuple(range(open_age + 1))
    if open_age % 5:
        raise PpsError(_("With five-year groups the open age must end in 0 or 5."))
    return (0, *([1] if grouping == "abridged" else []), *range(5, open_age + 1, 5))


@dataclass(frozen=True)
class Layout:
    paper: bool = False
    """People and males, with events for both sexes together; otherwise everything by sex."""
    measures: tuple[str, ...] = PRESETS[False, "counts"]
    starts: tuple[int, ...] = starts_of("single", 100)
    """Each row's first age. The last row is open."""
    unit: str = "persons"
    ages: str = "at-event"

    @property
    def columns(self) -> list[Column]:
        sexes = ("both",) if self.paper else ("male", "female")
        people = ("both", "male") if self.paper else sexes
        return [Column("population", sex) for sex in people] + [
            Column(measure, sex)
            for measure in self.measures
            for sex in (("female",) if measure in FERTILITY else sexes)
        ]

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Each row's first and last age."""
        return [*((first, after - 1) for first, after in pairwise(self.starts)), (self.starts[-1], OPEN)]

    @property
    def labels(self) -> list[str]:
        return [
            f"{first}+" if last == OPEN else f"{first}-{last}" if last > first else str(first)
            for first, last in self.spans
        ]

    @property
    def grouping(self) -> str | None:
        """One of GROUPINGS, or None for groups of other widths."""
        last = self.starts[-1]
        possible = GROUPINGS[: 1 if last % 5 else None] if 5 <= last <= limits.OLDEST_AGE else ()
        return next((name for name in possible if starts_of(name, last) == self.starts), None)

    @property
    def events(self) -> str | None:
        """ "counts" or "rates", or None for another choice of measures."""
        return next(
            (kind for kind in ("counts", "rates") if PRESETS[self.paper, kind] == self.measures), None
        )


def filled(layout: Layout, texts: Texts) -> dict[tuple[str, tuple[int, int]], str]:
    """What is typed, by column and ages."""
    spans = layout.spans
    return {(key, spans[row]): text for key, cells in texts.items() for row, text in enumerate(cells) if text}


def carried(old: Layout, texts: Texts, new: Layout) -> tuple[Texts, int]:
    """The cells that mean the same in a new layout, and the number that have no place in it."""
    cells = filled(old, texts)
    moved = {column.key: [cells.pop((column.key, span), "") for span in new.spans] for column in new.columns}
    return moved, len(cells)

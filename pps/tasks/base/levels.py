"""A new base's fertility and mortality, set against its own children and against what was published."""

import numpy as np

from pps.errors import Note, warn
from pps.files.tables import LEVELS
from pps.i18n import _
from pps.model import life_table
from pps.model.arrays import FEMALE, Floats, has_value, persons, ratio
from pps.model.base import Base, cohort_of
from pps.model.measures import mean_of_years
from pps.tasks.base.doubts import flagged
from pps.tasks.base.nation import china
from pps.tasks.base.window import Window
from pps.tasks.common.labels import heading
from pps.text import listed

AT_ODDS = 1.5
MISFIT = 0.15


def doubts_of(window: Window, base: Base, of_children: Floats | None) -> list[Note]:
    arrays = base.with_parents()
    tfr, e0 = arrays["birth_probability"].sum(-1), life_table.life_expectancy(arrays["death_probability"])
    notes = []
    if of_children is not None:
        factor = ratio(tfr[: base.tree.leaves], of_children, np.nan)
        own = np.array([source.startswith("children") for source in base.sources["fertility"]])
        text = _(
            "Fertility is far from what the young children imply; check the births, "
            "their year and their unit. "
            "The children give:"
        )
        notes += flagged(
            window, ((factor > AT_ODDS) | (factor < 1 / AT_ODDS)) & ~own, of_children, text, 2, "roll"
        )
    stated = np.stack([mean_of_years(window.total(name)) for name in ("e0_male", "e0_female")], axis=-1)
    top = np.arange(len(base.tree)) == base.tree.top
    published = china().published(base.year)
    if (
        window.against.under_counted(base.year, arrays["death_probability"][-1])
        and not has_value(stated).any()
    ):
        text = _(
            "China's censuses miss deaths: the nation's published life expectancy is about {published:.1f} "
            "years. "
            "Unless these people do live longer, import their published one with the yearly totals. "
            "These deaths give:",
            published=published,
        )
        notes += flagged(window, top, e0.mean(-1), text, 1, "roll")
    for text, found, wanted, within, decimals in (
        (
            _("A parent's stated fertility gives way to its regions' own, which make it:"),
            tfr,
            mean_of_years(window.total("tfr")),
            0.05,
            2,
        ),
        (
            _("A parent's stated life expectancy gives way to its regions' own, which make it:"),
            e0.mean(-1),
            stated.mean(-1),
            0.3,
            1,
        ),
    ):
        notes += flagged(window, np.abs(found - wanted) > within, found, text, decimals, "roll")
    return notes + _overruled(window, arrays) + _of_other_years(window)


def _overruled(window: Window, arrays: dict[str, Floats]) -> list[Note]:
    """A stated level goes before a stated count, and the next year's events then jump."""
    cohort, notes = cohort_of(arrays["population"], arrays["deaths"], arrays["net_migration"]), []
    for level, names, expected, text in (
        (
            "tfr",
            ("births", "birth_rate"),
            (cohort[:, FEMALE] * arrays["birth_probability"]).sum(-1),
            _("The stated total fertility is used, and does not fit the stated births. It gives:"),
        ),
        (
            "e0_female",
            ("deaths", "death_rate"),
            persons(cohort * arrays["death_probability"]),
            _("The stated life expectancy is used, and does not fit the stated deaths. It gives:"),
        ),
    ):
        counted = mean_of_years(window.yearly_events(*names))
        apart = np.abs(expected - counted) > MISFIT * counted + 3 * np.sqrt(counted)
        notes += flagged(window, apart & has_value(window.total(level).T), expected, text, 0, "roll")
    return notes


def _of_other_years(window: Window) -> list[Note]:
    earlier = range(window.years[0] - 5, window.years[0])
    unused = [
        heading(name)
        for name in LEVELS
        if np.isnan(window.total(name)).all() and not np.isnan(window.total(name, earlier)).all()
    ]
    text = _(
        "Stated for an earlier year only, and not used: {levels}. Give them for {year}, or reach their "
        "year with --pool.",
        levels=listed(unused),
        year=window.year,
    )
    return [warn(text, "roll")] if unused else []

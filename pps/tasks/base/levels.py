"""A new base's fertility and mortality, set against its own children and against what was published."""

import numpy as np

from pps.errors import Note
from pps.i18n import _
from pps.model import life_table
from pps.model.arrays import Floats, has_value, ratio
from pps.model.base import Base
from pps.model.measures import mean_of_years
from pps.tasks.base.doubts import flagged
from pps.tasks.base.nation import china, under_counted
from pps.tasks.base.window import Window

AT_ODDS = 1.5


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
    if under_counted(base, window.against) and not has_value(stated).any():
        text = _(
            "China's censuses miss deaths: the nation's published life expectancy is about {published:.1f} "
            "years. "
            "Unless these people do live longer, import their published one as e0_male and e0_female. "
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
    return notes

"""A scenario's keys that speak of ages: who its migrants are, and who stays their age."""

from collections.abc import Mapping, Sequence

import numpy as np

from pps.errors import PpsError
from pps.files.scenario_file import age_span
from pps.i18n import _
from pps.model import standards
from pps.model.arrays import BySexAge, Floats, ratio, shares
from pps.model.base import Base
from pps.model.migration import Profile
from pps.numerals import format_number
from pps.tasks.scenarios.values import Given


def _ages(label: str, ages: int) -> slice:
    span = age_span(label)
    return slice(min(span.start, ages - 1), span.stop)


def _shares(table: Mapping[str, float], ages: int) -> Floats:
    """Within a range, as the living are spread."""
    living, found = standards.survivors(ages).mean(axis=0), np.zeros(ages)
    for label, weight in table.items():
        found[_ages(label, ages)] += weight * shares(living[_ages(label, ages)])
    if not found.any():
        raise PpsError(_("migration.ages has no migrants at any age. Give a share above 0."))
    return shares(found)


def profile(base: Base, stated: Sequence[Given]) -> Profile | None:
    if not stated:
        return None
    usual = Profile.usual(base.ages)
    arriving, leaving = (np.tile(one, (base.tree.leaves, 1, 1)) for one in (usual.arriving, usual.leaving))
    for given in sorted(stated, key=lambda one: -one.node):
        if isinstance(given.value, Mapping):
            own = Profile.of(_shares(given.value, base.ages))
        else:
            own = (
                usual if given.value == "movers" else Profile.of(standards.newcomers(given.value, base.ages))
            )
        arriving[given.leaves], leaving[given.leaves] = own.arriving, own.leaving
    return Profile(arriving, leaving)


def turnover(base: Base, stated: Sequence[Given]) -> BySexAge | None:
    """Each number is shared among the regions, sexes and ages like their people. NaN where none is stated."""
    if not stated:
        return None
    staying = np.full_like(base.population, np.nan)
    for given in stated:
        staying[given.leaves] = 0
        for label, number in given.value.items():
            cells = (given.leaves, slice(None), _ages(label, base.ages))
            if number > (there := base.population[cells].sum()) + 0.5:
                raise PpsError(
                    _(
                        "migration.turnover has {number} people at ages {ages}, "
                        "and the base has {there} in all. "
                        "Give no more than that; migration.net brings newcomers.",
                        number=format_number(number, 0),
                        ages=label,
                        there=format_number(there, 0),
                    )
                )
            staying[cells] += base.population[cells] * min(float(ratio(number, there)), 1)
    return staying

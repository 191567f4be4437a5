"""What `pps solve` found, as curves."""

import numpy as np

from pps.display.curves import Curve
from pps.i18n import _
from pps.tasks.analysis import Answer


def curves_of(answer: Answer, column: str) -> list[Curve]:
    """The lever or an indicator before and after, with its limits and any path that it misses."""
    years = answer.frame.year
    curves = [
        Curve(answer.scenario, years, answer.frame[f"{column}_before"]),
        Curve(_("answer") if answer.met else _("nearest"), years, answer.frame[column]),
    ]
    for goal in answer.goals:
        missed_path = answer.misses(goal) and np.isfinite(goal.wanted).sum() > 1
        if goal.indicator == column and (goal.limit or missed_path):
            curves.append(Curve(_("limit") if goal.limit else _("target"), years, goal.wanted))
    return curves

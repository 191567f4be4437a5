"""Projecting a definition that is not saved."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pps.files.scenario_file import validated
from pps.i18n import _
from pps.model import doubts
from pps.model.base import Base
from pps.store import bases
from pps.store.database import reading
from pps.tasks.common.lookup import base_of
from pps.tasks.common.tables import Table, by_year
from pps.tasks.indicators.catalogue import Catalogue
from pps.tasks.scenarios.doubts import doubts_of
from pps.tasks.scenarios.runs import planner_for, project, series_of


class Preview:
    """Projects definitions that are not saved, on a base that it reads once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._bases: dict[int, Base] = {}

    def indicators(
        self, definition: Mapping[str, Any], names: Sequence[str], region: str | None = None
    ) -> Table:
        scenario = validated(definition, _("Scenario"))
        with reading(self.path) as db:
            info, catalogue = base_of(db, scenario.get("base_year")), Catalogue.of(db)
            if info.id not in self._bases:
                self._bases = {info.id: bases.load(db, info)}
            planner = planner_for(db, scenario, info, self._bases[info.id])
        plan = planner.plan()
        projection = project(plan)
        emptied = doubts.emptied(projection.population[: plan.base.tree.leaves])
        code = planner.finder.code(region) if region else info.top
        values = catalogue.values(names, series_of(projection, projection.tree.index[code]))
        return Table(
            by_year([code], projection.years, values),
            list(dict.fromkeys(planner.notes + doubts_of(planner, plan, projection.totals, emptied))),
        )

"""High, medium, low and constant variants."""

import copy as copying
from pathlib import Path

import numpy as np

from pps.errors import PpsError
from pps.files.scenario_file import Definition
from pps.files.scenario_keys import KEYS
from pps.i18n import _
from pps.model import paths
from pps.store import bases
from pps.store.database import Database, writing
from pps.tasks.common.lookup import base_of
from pps.tasks.scenarios.definitions import definition_in, save_in
from pps.tasks.scenarios.values import value_at, with_values


def add_variants(
    path: Path, source: str | None = None, to: int | None = None, spread: float = 0.5
) -> list[str]:
    """High, medium, low and constant variants of a scenario, or of the base's own rates.

    As in the UN's variants, fertility is `spread` above or below the medium: half of it at once,
    four fifths after five years and all of it after ten. The constant variant keeps every rate of the base.
    """
    if not 0 < spread <= 5:
        raise PpsError(_("--spread is children per woman: above 0 and at most 5."))
    with writing(path) as db:
        medium = definition_in(db, source) if source else {}
        medium = with_values(medium, {"to": to or medium.get("to")})
        if "to" not in medium:
            raise PpsError(_("Give the last year with --to, or a scenario to start from."))
        base = base_of(db, medium.get("base_year"))
        constant = {key: medium[key] for key in ("to", "base_year") if key in medium} | {
            "mortality": {"decay": 0},
            "migration": {
                "method": "rates" if (bases.regions(db, base.id).migration_as == "rates").any() else "counts"
            },
        }
        made = {
            "high": _shifted(medium, base.year, spread),
            "medium": medium,
            "low": _shifted(medium, base.year, -spread),
            "constant": _with_levels(db, base.id, constant, medium),
        }
        return [save_in(db, f"{source}-{name}" if source else name, made[name]) for name in made]


def _with_levels(db: Database, base: int, constant: Definition, medium: Definition) -> Definition:
    """Where the base knows no fertility or mortality, the medium's first values stand for its own."""
    about = bases.regions(db, base)
    for key in KEYS.values():
        if key.needed and (about[key.section] == "none").any():
            value = value_at(medium, key.name)
            first = next(iter(value.values())) if isinstance(value, dict) else value
            constant = with_values(constant, {key.name: first})
    if "regions" in medium.get("urban", {}):
        constant["urban"] = {"regions": medium["urban"]["regions"]}
    return constant


def _shifted(definition: Definition, base_year: int, spread: float) -> Definition:
    shifted = copying.deepcopy(definition)
    change = {base_year + 1: spread / 2, base_year + 6: spread * 4 / 5, base_year + 11: spread}
    everywhere = shifted.setdefault("fertility", {})
    for part in [
        everywhere,
        *(sections.get("fertility", {}) for sections in shifted.get("regions", {}).values()),
    ]:
        if "tfr_change" in part:
            years, step = shifted["to"] - base_year, part.get("between", everywhere.get("between")) == "step"
            summed = sum(
                paths.along(path, np.zeros(()), base_year, years, step)
                for path in (part["tfr_change"], change)
            )
            part["tfr_change"] = dict(
                zip(range(base_year + 1, shifted["to"] + 1), np.ravel(summed).tolist(), strict=True)
            )
    everywhere.setdefault("tfr_change", change)
    return shifted

"""What a form needs to know while a scenario is being typed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from pps import limits
from pps.errors import PpsError
from pps.files.scenario_file import validated
from pps.files.scenario_keys import KEYS
from pps.model.arrays import FEMALE
from pps.model.plan import BASE_VALUES
from pps.store import bases, regions
from pps.store.database import reading
from pps.tasks.common.lookup import Finder, base_of, one_code
from pps.tasks.scenarios.values import with_values


@dataclass(frozen=True)
class Start:
    """Where a region's paths start from."""

    year: int
    values: dict[str, float]
    """The base's own values, by scenario keys such as "fertility.tfr"."""
    lacking: frozenset[str]
    """Of "fertility" and "mortality", those that some region of the base has no rates for."""


def start(path: Path, base_year: int | None = None, region: str | None = None) -> Start:
    with reading(path) as db:
        info = base_of(db, base_year)
        code = one_code(db, info.id, info.top, region)
        own = bases.region_arrays(db, info, [code])
        about = bases.regions(db, info.id).set_index("region")
    lacking = frozenset(name for name in ("fertility", "mortality") if (about[name] == "none").any())
    own |= {name: own[name][:, FEMALE] for name in ("births", "birth_probability")}
    own["sex_ratio"] = about.sex_ratio_at_birth[[code]].to_numpy(float)
    values = {name: float(value_of(own)[0]) for name, value_of in BASE_VALUES.items()}
    known = {name: value for name, value in values.items() if math.isfinite(value)}
    return Start(
        info.year, known | {name: round(known[name]) for name in known if KEYS[name].shared}, lacking
    )


def check_value(key: str, value: object) -> None:
    """Refuses a value that a scenario file could not hold under this key."""
    try:
        validated(with_values({"to": limits.LAST_YEAR}, {key: value}), "")
    except PpsError as error:
        raise PpsError(str(error).removeprefix(f": {key}: ")) from None


def region_codes(path: Path, labels: Iterable[str], base_year: int | None = None) -> dict[str, str]:
    """The code of each label that names a region of the base. The others are left out."""
    with reading(path) as db:
        finder = Finder(regions.of_base(db, base_of(db, base_year).id))
    return {label: code for label in labels if (code := finder.find(label.strip()))}

"""What the tasks share: their results' shape, and finding a base or region by what the user called it."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pps import limits
from pps.errors import Note, PpsError
from pps.i18n import _
from pps.model.arrays import SEXES, Floats
from pps.store import bases, regions
from pps.store.bases import BaseInfo
from pps.store.database import Database
from pps.store.regions import TOP, Region

ALL = "all"


@dataclass
class Table:
    """Figures under their English column names, and what the reader should know about them."""

    frame: pd.DataFrame
    notes: list[Note] = field(default_factory=list)


def listed(items: Iterable[object], most: int = 5) -> str:
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else _("{shown} and {more} more", shown=shown, more=len(names) - most)


def similar(name: str, names: Iterable[str]) -> str:
    """The likeliest of `names` for one that was not found."""
    names = list(names)
    return listed(difflib.get_close_matches(name, names, 3) or names, 8)


def checked_name(name: str) -> str:
    name = name.strip()
    if (
        not name
        or len(name) > limits.NAME_LENGTH
        or not "".join(name.split(" ")).replace("\u3000", "").isprintable()
    ):
        raise PpsError(_("A name needs 1 to {most} characters, on one line.", most=limits.NAME_LENGTH))
    return name


def base_of(db: Database, year: int | None = None) -> BaseInfo:
    """The base of that year, or the current one."""
    if found := bases.standing(db, year):
        return found
    years = sorted({base.year for base in bases.everything(db) if not base.undone})
    if not years:
        raise PpsError(_("The database has no base year yet. Import a population by sex and age first."))
    raise PpsError(
        _(
            "There is no base for {year}, only for {years}. Build one with “pps base build”.",
            year=year,
            years=listed(years, 12),
        )
    )


def region_name(region: Region) -> str:
    return _("Total") if region.name == TOP else region.name


def region_of(db: Database, base: int, label: str) -> Region:
    """The base's region with this code, or else this name."""
    label = label.strip()
    found = regions.matching(db, base, label)
    if not found:
        known = regions.of_base(db, base)
        found = [r for r in known if label in (f"{r.code} {r.name}", region_name(r))]
        if not found:
            names = [r.name for r in known]
            near = listed([name for name in names if label and label in name]) or similar(label, names)
            raise PpsError(
                _(
                    "There is no region “{label}”. Give a code or a name, such as {near}.",
                    label=label,
                    near=near,
                )
            )
    return only_region(label, found, regions.everything(db) if len(found) > 1 else {})


def only_region(label: str, found: Sequence[Region], known: dict[str, Region]) -> Region:
    """Of the regions with one name, the one meant: a name that repeats down a branch means its top."""
    codes = {region.code for region in found}
    tops = [region for region in found if region.parent not in codes]
    if len(tops) > 1:
        choices = listed(f"{r.code} ({known[r.parent].name})" if r.parent in known else r.code for r in tops)
        raise PpsError(
            _("Several regions are called “{label}”. Give a code: {choices}.", label=label, choices=choices)
        )
    return tops[0]


def codes_of(db: Database, base: int, top: str, region: str | None) -> list[str]:
    """What `--region` selects: the top region, the one named, or all."""
    if region is None:
        return [top]
    if region == ALL:
        return [top, *(r.code for r in regions.of_base(db, base) if r.code != top)]
    return [region_of(db, base, region).code]


def one_code(db: Database, base: int, top: str, region: str | None) -> str:
    if region == ALL:
        raise PpsError(
            _("This works on one region at a time. Name one, or leave --region out for the top one.")
        )
    return codes_of(db, base, top, region)[0]


def check_choice(option: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        named = listed((choice for choice in choices if choice is not None), 20)
        raise PpsError(
            _(
                "“{value}” is not a choice for {option}. Use one of: {choices}.",
                value=value,
                option=option,
                choices=named,
            )
        )


def by_year(codes: Sequence[object], years: Sequence[int], columns: Mapping[str, Floats]) -> pd.DataFrame:
    """Arrays of [region, year] as a tidy table."""
    keys = {
        "region": np.repeat(np.array(codes), len(years)),
        "year": np.tile(np.array(years, int), len(codes)),
    }
    return pd.DataFrame(keys | {name: values.ravel() for name, values in columns.items()})


def by_sex_and_age(
    codes: Sequence[object], years: Sequence[int], columns: Mapping[str, Floats]
) -> pd.DataFrame:
    """Arrays of [region, year, sex, age] as a tidy table."""
    ages = next(iter(columns.values())).shape[-1]
    keys = pd.MultiIndex.from_product(
        [codes, years, SEXES, range(ages)], names=["region", "year", "sex", "age"]
    )
    return keys.to_frame(index=False).assign(**{name: values.ravel() for name, values in columns.items()})

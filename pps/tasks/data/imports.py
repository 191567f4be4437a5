"""Importing files, or cells typed into the menus."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import pandas as pd

from pps.errors import AmbiguousError, Note, PpsError, Progress, no_progress, warn
from pps.files import reading as reader
from pps.files.tables import AGE_KEYS, AGE_MEASURES, MOVE_COLUMNS, TOTAL_KEYS, TOTAL_MEASURES, Reading
from pps.i18n import _
from pps.options import BaseOptions, ReadOptions, check_choice
from pps.store import bases, log, observations
from pps.store.database import Database, writing
from pps.store.observations import FERTILITY, MORTALITY, Source
from pps.tasks.base import assembly
from pps.tasks.data import hierarchy
from pps.text import listed

AGE_CONVENTIONS = ("year-end", "at-event")


@dataclass(frozen=True)
class ImportOptions:
    read: ReadOptions = ReadOptions()
    base: BaseOptions = BaseOptions()
    ages: str | None = None
    """One of AGE_CONVENTIONS; by default year-end in the paper's layout and at-event otherwise."""
    counted_on: date | None = None
    period: float | None = None
    """Years that a table of movers covers."""
    sample: float | None = None
    """The share of people that it counts."""
    keep: tuple[str, ...] = field(default=(), kw_only=True)
    """The fields of `base` that were not stated, and stay as they were when a year's base is built again."""

    def __post_init__(self) -> None:
        check_choice("ages", self.ages, (*AGE_CONVENTIONS, None))
        if self.period is not None and not 0 < self.period <= 100:
            raise PpsError(_("--period is the years that the moves cover: above 0 and at most 100."))
        if self.sample is not None and not 0 < self.sample <= 1:
            raise PpsError(_("--sample is a fraction above 0 and at most 1, such as 0.1 for a 10% sample."))
        if self.counted_on and self.read.year not in (None, self.counted_on.year):
            raise PpsError(
                _(
                    "--date {day} is not in --year {year}. Correct one of them.",
                    day=self.counted_on,
                    year=self.read.year,
                )
            )

    @property
    def labelled(self) -> ReadOptions:
        return replace(self.read, year=self.counted_on.year) if self.counted_on else self.read


DEFAULTS = ImportOptions()


def import_files(
    path: Path,
    files: Sequence[Path],
    options: ImportOptions = DEFAULTS,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> list[Note]:
    """Stores every year in the files and builds a base.

    The report is the same with `dry_run`, which saves nothing.
    """
    if not files:
        raise PpsError(_("Name at least one file to import."))
    readings = []
    for done, file in enumerate(files):
        progress(0.4 * done / len(files))
        readings.append(reader.read_file(file, options.labelled))
    return import_readings(path, readings, options, dry_run, progress)


def import_readings(
    path: Path, readings: list[Reading], options: ImportOptions, dry_run: bool, progress: Progress
) -> list[Note]:
    with writing(path, create=True, dry_run=dry_run) as db:
        progress(0.4)
        placed = hierarchy.register(db, readings, options.read.region)
        _label_years(db, readings)
        _refuse_doubles(readings)
        notes = [note for one in readings for note in (*one.notes, *_store(db, one, options))] + placed
        progress(0.6)
        notes += _build(db, readings, options)
        progress(1)
        log.add(db, "import", ", ".join(one.source for one in readings), notes)
    return notes


def _label_years(db: Database, readings: list[Reading]) -> None:
    """Rates or moves without a year take that of the latest population."""
    peopled = [
        int(year) for one in readings if "population" in one.ages for year in one.ages.year.dropna().unique()
    ]
    latest = max(peopled or observations.population_years(db), default=None)
    for one in readings:
        for table in (one.ages, one.totals, one.moves):
            if table.year.isna().any():
                if latest is None or "population" in table or "total" in table:
                    raise AmbiguousError(
                        _("{file} names no year. Give it with --year.", file=one.source), "year"
                    )
                table["year"] = table.year.fillna(latest)
                one.notes.append(
                    warn(
                        _(
                            "{file} names no year, and was taken as {year}. --year says otherwise.",
                            file=one.source,
                            year=latest,
                        )
                    )
                )
            table["year"] = table.year.astype(int)


def _refuse_doubles(readings: list[Reading]) -> None:
    for measure in (*AGE_MEASURES, "movers"):
        keys = ["region", "year", "sex"]
        tables = [
            one.moves.assign(region=one.moves.origin + " → " + one.moves.destination)
            if measure == "movers" and len(one.moves)
            else one.ages
            for one in readings
        ]
        given = [
            table.loc[table[measure].notna(), keys].drop_duplicates().assign(file=one.source)
            for one, table in zip(readings, tables, strict=True)
            if measure in table
        ]
        if len(given) > 1 and len(twice := (both := pd.concat(given))[both.duplicated(keys, keep=False)]):
            raise PpsError(
                _(
                    "{files} each give {measure} for {region} in {year}. "
                    "Leave one out, or tell them apart with "
                    "--year or --region in separate imports.",
                    files=listed(twice.file.unique()),
                    measure=measure,
                    region=twice.region.iloc[0],
                    year=twice.year.iloc[0],
                )
            )


def _store(db: Database, one: Reading, options: ImportOptions) -> list[Note]:
    if "weight" in one.ages:
        raise PpsError(
            _(
                "{file} holds an indicator's weights. Give it to “pps indicator add --weights”.",
                file=one.source,
            )
        )
    convention = options.ages or ("year-end" if one.paper_layout else "at-event")
    day = options.counted_on.isoformat() if options.counted_on else None
    source = observations.add_source(
        db, Source(one.source, convention, day, options.period or 1, options.sample or 1)
    )
    for kind, table, columns in (
        ("ages", one.ages, AGE_KEYS + AGE_MEASURES),
        ("totals", one.totals, TOTAL_KEYS + TOTAL_MEASURES),
        ("moves", one.moves, MOVE_COLUMNS),
    ):
        observations.add(db, kind, source, table[[column for column in columns if column in table]])
    notes = []
    given = {name for name in AGE_MEASURES if name in one.ages and one.ages[name].notna().any()}
    if any(given & {count, rate} and final not in given for count, rate, final in (MORTALITY, FERTILITY)):
        meaning = (
            _("the age on 31 December") if convention == "year-end" else _("the age at the death or birth")
        )
        notes.append(
            Note(
                _(
                    "{file}: ages are {convention}, {meaning}. --ages says otherwise.",
                    file=one.source,
                    convention=convention,
                    meaning=meaning,
                )
            )
        )
    if len(one.moves) and None in (options.period, options.sample):
        notes.append(
            warn(
                _(
                    "{file}: the movers are taken to cover {period:g} year(s) and "
                    "{percent:g}% of people. For a census table, "
                    "state both, such as --period 5 --sample 0.1.",
                    file=one.source,
                    period=options.period or 1,
                    percent=100 * (options.sample or 1),
                )
            )
        )
    return notes


def _build(db: Database, readings: list[Reading], options: ImportOptions) -> list[Note]:
    years, current = observations.population_years(db), bases.standing(db)
    if not years:
        return [warn(_("The data is stored, but there is no base yet: import a population by sex and age."))]
    year = options.labelled.year or years[-1]
    peopled = any("population" in one.ages for one in readings)
    by_age = any(len(one.ages) or len(one.moves) for one in readings)
    if current and not peopled and not (by_age and options.labelled.year in years):
        # Other data can change a built base, but must not throw back one that was rolled.
        year, first = current.year, current.year - current.options["pool"]
        touched = by_age or any(
            len(one.regions) or one.totals.year.between(first, year).any() for one in readings
        )
        if current.previous is not None or not touched:
            text = _(
                "The base stays as it is, for {year}. The data counts from the next “pps base build”.",
                year=year,
            )
            return [Note(text, warning=by_age)]
    elif year not in years and not peopled:
        return [
            warn(
                _(
                    "The data is stored, but {year} has no population by age, so no base was built for it.",
                    year=year,
                )
            )
        ]
    earlier = bases.standing(db, year)
    kept = {name: earlier.options[name] for name in options.keep} if earlier else {}
    return assembly.build_in(db, year, replace(options.base, **kept))

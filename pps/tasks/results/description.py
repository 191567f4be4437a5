"""A run in words: its assumptions, and the base that it started from."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pps.i18n import N_, _, language
from pps.model.arrays import persons
from pps.numerals import format_number
from pps.store import bases, regions, scenarios, sources
from pps.store.database import Database, reading
from pps.store.regions import Region
from pps.store.results import Run
from pps.tasks.base.doubts import source_text
from pps.tasks.common.lookup import one_code, region_name
from pps.text import listed

Lines = list[tuple[str, str]]
"""Subjects, and what is said of each."""
Section = tuple[str, Lines]

SUBJECTS = {
    "fertility.tfr": N_("Total fertility"),
    "fertility.tfr_change": N_("Added to total fertility"),
    "fertility.sex_ratio": N_("Boys born per 100 girls"),
    "fertility.mean_age": N_("Mean age at childbearing"),
    "mortality.decay": N_("Yearly fall in death probabilities"),
    "mortality.life_expectancy.male": N_("Life expectancy, men"),
    "mortality.life_expectancy.female": N_("Life expectancy, women"),
    "migration.method": N_("Migration with the outside"),
    "migration.net": N_("Net migrants a year"),
    "migration.moves": N_("Moves between regions, as a multiple of the base's rates"),
    "control.total": N_("Population held to"),
    "control.births": N_("Births held to"),
    "control.deaths": N_("Deaths held to"),
    "urban.regions": N_("Urban regions"),
    "urban.share": N_("Urban share"),
    "urban.growth_difference": N_("Urban growth less rural growth, a year"),
    "uncertainty.fertility": N_("Yearly shock to fertility (standard deviation)"),
    "uncertainty.mortality": N_("Yearly shock to mortality (standard deviation)"),
    "uncertainty.migration": N_("Standard deviation of the net migration rate"),
    "uncertainty.persistence": N_("Persistence of swings in migration"),
    "uncertainty.correlation": N_("Correlation of shocks between regions"),
}
_PERCENT = (
    "mortality.decay",
    "urban.share",
    "urban.growth_difference",
    "uncertainty.fertility",
    "uncertainty.mortality",
    "uncertainty.migration",
)
_VITAL = {"fertility": N_("Fertility"), "mortality": N_("Mortality"), "migration": N_("Migration")}
_METHODS = {
    "counts": N_("The base year's numbers of migrants, every year."),
    "rates": N_("The base year's rates of migration, every year."),
    "none": N_("None."),
}
_USUAL = {"total": 0, "births": 0, "tfr": 0, "e0": 0, "labour_age": 60, "share_65_plus": 65}
"""Each with the lowest open age that it can be computed for."""


def usual_indicators(runs: Sequence[Run]) -> list[str]:
    """Those shown when the user names none."""
    open_age = min(run.ages for run in runs) - 1
    urban = any("urban" in scope for run in runs for scope in _scopes(run))
    return [name for name, age in _USUAL.items() if age <= open_age] + ["urban_share"] * urban


def _scopes(run: Run) -> list[dict[str, Any]]:
    return [run.assumptions, *run.assumptions.get("regions", {}).values()]


def commas(items: Sequence[str]) -> str:
    return ("、" if language() == "zh" else ", ").join(items)


def run_section(path: Path, run: Run) -> Section:
    """The assumptions are those that made the results, whatever the scenario says by now."""
    with reading(path) as db:
        known, note = regions.everything(db), scenarios.everything(db)[run.scenario].note
    lines = [(_("Note"), note)] if note and not run.assumptions_changed else []
    lines.append(
        (
            _("Period"),
            _("From the end of {first} to the end of {last}.", first=run.base_year, last=run.to_year),
        )
    )
    lines += _assumed(run.assumptions, run, known)
    for label, scope in run.assumptions.get("regions", {}).items():
        lines += [(f"{_named(label, known)} · {key}", said) for key, said in _assumed(scope, run, known)]
    if run.schedule:
        lines.append(
            (_("Schedules"), _("A table of rates or migrants by year, sex and age is used as given."))
        )
    elif same := [_(name) for key, name in _VITAL.items() if not any(key in scope for scope in _scopes(run))]:
        lines.append((commas(same), _("As in the base year.")))
    if run.draws:
        drawn = _("{draws}, with the seed {seed}.", draws=format_number(run.draws), seed=run.seed)
        lines.append((_("Draws"), drawn))
    lines.append((_("Computed"), f"{run.made[:16].replace('T', ' ')} UTC · pps {run.version}"))
    return _("Scenario “{name}”", name=run.scenario), lines


def _named(label: str, known: Mapping[str, Region]) -> str:
    return region_name(known[label]) if label in known else label


def _assumed(scope: Mapping[str, Any], run: Run, known: Mapping[str, Region]) -> Iterator[tuple[str, str]]:
    for key, subject in SUBJECTS.items():
        section, *parts = key.split(".")
        value = scope.get(section)
        for part in parts:
            value = None if value is None else value.get(part)
        if value is None:
            continue
        if key == "migration.method":
            yield _(subject), _(_METHODS[value])
        elif key == "urban.regions":
            yield _(subject), commas([_named(label, known) for label in value])
        elif section == "uncertainty":
            yield _(subject), _number(key, value)
        else:
            between = scope[section].get("between") or run.assumptions.get(section, {}).get("between")
            yield _(subject), _path(key, value, between == "step", run.base_year)


def _number(key: str, value: float) -> str:
    if key in _PERCENT:
        return f"{100 * value:.6g}%"
    return format_number(value, 0) if abs(value) >= 1000 else f"{value:.6g}"


def _path(key: str, value: float | Mapping[str, float], step: bool, base_year: int) -> str:
    """As `model.paths.along` reads it."""
    if not isinstance(value, Mapping):
        return _("{value} in every year.", value=_number(key, value))
    points = sorted((int(year), _number(key, point)) for year, point in value.items())
    if step:
        steps = commas([_("{value} from {year}", value=point, year=year) for year, point in points])
        if points[0][0] <= base_year + 1:
            return _("In steps: {points}.", points=steps)
        return _("The base year's value, then in steps: {points}.", points=steps)
    ahead = commas(
        [_("{value} in {year}", value=point, year=year) for year, point in points if year > base_year]
    )
    if not ahead:
        return _("{value} in every year.", value=points[-1][1])
    if key == "fertility.tfr_change":
        return _("From 0 evenly to {points}; constant after that.", points=ahead)
    if key == "urban.growth_difference":
        return _("{points}; changing evenly in between, and constant before and after.", points=ahead)
    return _("From the base year's value evenly to {points}; constant after that.", points=ahead)


def base_sections(path: Path, runs: Sequence[Run], region: str | None) -> list[Section]:
    """One for each base that the runs started from."""
    sections = []
    with reading(path) as db:
        for base in dict.fromkeys(run.base for run in runs):
            info = bases.by_id(db, base)
            lines = _base_lines(db, info, one_code(db, base, info.top, region))
            if len(names := [run.scenario for run in runs if run.base == base]) < len(runs):
                lines.insert(0, (_("Used by"), commas(names)))
            sections.append((_("The base of {year}", year=info.year), lines))
    return sections


def _base_lines(db: Database, info: bases.BaseInfo, code: str) -> Lines:
    known, tree = regions.everything(db), bases.tree_of(db, info.id)
    below = tree.below(tree.index[code])
    people = bases.region_arrays(db, info, [code])["population"][0]
    about = bases.regions(db, info.id).set_index("region").loc[list(below.codes[: below.leaves])]
    size = _(
        "{total} on 31 December {year}, at ages 0 to {age}+.",
        total=format_number(float(persons(people)), 0),
        year=info.year,
        age=info.ages - 1,
    )
    lines = [(_("Region"), region_name(known[code])), (_("Population"), size)]
    if below.leaves > 1:
        lines.append((_("Made up of"), _("The sum of {count} projected regions.", count=below.leaves)))
    built = bases.lineage(db, info)[0]
    if built.year < info.year:
        rolled = _(
            "Built for {first}, and rolled to {last} on the real yearly totals.",
            first=built.year,
            last=info.year,
        )
        lines.append((_("Method"), rolled))
    if (pool := built.options.pool) > 1:
        lines.append(
            (_("Rates"), _("From the years {first} to {last}.", first=built.year - pool + 1, last=built.year))
        )
    for column, subject in _VITAL.items():
        counts = about[column].value_counts()
        texts = [source_text(str(source), known) for source in counts.index]
        if len(texts) > 1:
            texts = [
                _("{source} ({count} regions)", source=t, count=n) for t, n in zip(texts, counts, strict=True)
            ]
        lines.append((_(subject), commas(texts[:8] + ["…"] * (len(texts) > 8))))
    files = [Path(name).name for name in sources.names(db, built.year - pool + 1, info.year)]
    return [*lines, (_("Files imported for these years"), listed(dict.fromkeys(files), 12))]

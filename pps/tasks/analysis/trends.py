"""Growth curves from totals alone: fitting, ranking, and using one as a control total."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from pps import limits
from pps.errors import Note, PpsError, warn
from pps.i18n import _
from pps.model import trend as curves
from pps.model.arrays import Floats
from pps.numerals import format_number
from pps.options import ReadOptions, check_choice
from pps.store import regions
from pps.store.database import reading, writing
from pps.store.sqlite_files import is_database
from pps.tasks.analysis.past_totals import Past, of_base, read_totals
from pps.tasks.common.labels import model_name
from pps.tasks.common.lookup import Finder, base_of, one_code
from pps.tasks.common.tables import Table
from pps.tasks.scenarios import definitions
from pps.tasks.scenarios.values import scope_for
from pps.text import listed

TREND_MODELS = tuple(curves.COEFFICIENTS)
TREND_FITS = ("least-squares", "book")


@dataclass
class Trend:
    subject: str
    observed: pd.DataFrame
    """year, total"""
    curves: Table
    """`year`, and a column for each model: empty for one that cannot be fitted."""
    ranking: Table
    """rank, model, held_out_error, and total in the last year"""
    unfit: dict[str, str] = field(default_factory=dict)
    """Why each empty model is so."""


def trend(
    source: Path,
    to: int,
    model: str | None = None,
    fit: str = TREND_FITS[0],
    region: str | None = None,
    read: ReadOptions = ReadOptions(),
    control: str | None = None,
) -> Trend:
    """From a file of totals, or a database's history up to its current base.

    `control` is a scenario whose control total the curve becomes.
    """
    if control is None:
        return fit_trend(read_totals(source, region, read), to, model, fit)
    if model is None or read != ReadOptions():
        raise PpsError(_("--control needs one curve, named with --model, and no options for reading a file."))
    return set_control(source, control, to, model, fit, region)


def fit_trend(past: Past, to: int, model: str | None, fit: str) -> Trend:
    check_choice("--model", model, (*TREND_MODELS, None))
    check_choice("--fit", fit, TREND_FITS)
    first, last = int(past.years[0]), int(past.years[-1])
    most = min(last + limits.HORIZON_YEARS, limits.LAST_YEAR)
    if not last < to <= most:
        raise PpsError(
            _("The totals end in {last}. End the curves in a later year, by {most}.", last=last, most=most)
        )
    years = np.arange(first, to + 1)
    frame, unfit, notes = pd.DataFrame({"year": years}), {}, list(past.notes)
    for name in [model] if model else TREND_MODELS:
        try:
            growth = curves.fit(name, past.years, past.totals, fit == "book")
            # The book's ways may rest on the last totals alone, and say nothing of earlier years.
            covered = years[years >= growth.used[0]]
            frame[name] = pd.Series(growth.over(covered.astype(float)), covered - first)
            notes += _remarks(name, growth, fit) + _pace(name, past, frame[name].to_numpy()[last - first :])
        except curves.Unfit as problem:
            frame[name] = np.nan
            unfit[name] = _("{model}: {reason}", model=model_name(name), reason=_why(problem, name, past))
    if len(unfit) == len(frame.columns) - 1:
        raise PpsError("\n".join(unfit.values()))
    ranking, said = _ranking(past, frame.iloc[-1].drop("year"), fit)
    notes += [*said, *map(warn, unfit.values())]
    observed = pd.DataFrame(
        {"year": past.years.astype(int), "total": past.totals if past.given is None else past.given}
    )
    return Trend(past.subject, observed, Table(frame, notes), Table(ranking, notes), unfit)


def _why(problem: curves.Unfit, model: str, past: Past) -> str:
    year, least = problem.year, curves.COEFFICIENTS[model]
    return {
        "few": _(
            "it needs {least} totals and there are {count}. Add years, or take a simpler curve.",
            least=least,
            count=len(past.years),
        ),
        "uneven": _(
            "the book's way needs the last {least} totals to be evenly spaced. Use least squares.",
            least=least,
        ),
        "sums": _(
            "the differences of the book's sums change sign, which no such curve does. Use least squares."
        ),
        "step": _("it has no best fit to these totals, short of a sudden step. Take another curve."),
        "ceiling": _("it has no ceiling on these totals, which do not level off. Take another curve."),
        "pole": _("it runs to infinity by {year}. End earlier, or take another curve.", year=year),
        "negative": _("it is at or below zero in {year}. End earlier, or take another curve.", year=year),
        "explosive": _(
            "it passes 100 billion people in {year}. End earlier, or take another curve.", year=year
        ),
    }[problem.reason]


def _remarks(model: str, growth: curves.Growth, fit: str) -> list[Note]:
    name = model_name(model)
    if growth.runaway:
        return [
            warn(
                _(
                    "{model}: its growth rate rises for ever on these totals, and it never levels off.",
                    model=name,
                )
            )
        ]
    if model == "autoregressive" and np.ptp(np.diff(growth.used)):
        return [Note(_("{model}: the uneven totals were first interpolated to even steps.", model=name))]
    if model == "linear" and fit == "book":
        text = _(
            "{model}: the book applies the last interval's rate to the last total, which is not the straight "
            "line through the last two.",
            model=name,
        )
        return [Note(text)]
    return []


def _pace(model: str, past: Past, ahead: Floats) -> list[Note]:
    if (change := curves.outruns(past.years, past.totals, ahead)) is None:
        return []
    text = _(
        "{model}: it comes to change by {change:+.1%} a year, far faster than the totals ever did.",
        model=model_name(model),
        change=change,
    )
    return [warn(text)]


def _ranking(past: Past, ends: "pd.Series[float]", fit: str) -> tuple[pd.DataFrame, list[Note]]:
    def error(model: str) -> float:
        try:
            return curves.held_out_error(model, past.years, past.totals, fit == "book")
        except curves.Unfit:
            return np.nan

    errors = [np.nan if np.isnan(end) else error(str(model)) for model, end in ends.items()]
    frame = pd.DataFrame({"model": ends.index, "held_out_error": errors, "total": ends.to_numpy(float)})
    # Rounded, so that curves which are the same tie.
    frame.insert(0, "rank", frame.held_out_error.round(6).rank(method="min").astype("Int64"))
    frame = frame.sort_values("rank", kind="stable", ignore_index=True)
    ranked, notes = frame.dropna(), []
    held = past.years[-curves.held_out(len(past.years)) :].astype(int)
    if len(ranked):
        named = zip(map(model_name, ranked.model), ranked.held_out_error, strict=True)
        text = _(
            "Error on the held-out totals of {years}, least first: {errors}.",
            years="-".join(map(str, sorted({held[0], held[-1]}))),
            errors=", ".join(f"{name} {value:.2f}%" for name, value in named),
        )
        notes.append(Note(text))
    if unranked := frame.model[frame.held_out_error.isna() & frame.total.notna()].tolist():
        text = _(
            "Not ranked, since they cannot be fitted without the held-out totals: {models}.",
            models=listed(map(model_name, unranked), len(TREND_MODELS)),
        )
        notes.append(Note(text))
    return frame, notes


def _from_base(past: Past, found: Trend, model: str) -> tuple[dict[int, float], Note]:
    """The curve's growth from the base's own total on, so that the first year holds no jump."""
    year, total = int(past.years[-1]), past.totals[-1]
    values: Floats = found.curves.frame.set_index("year")[model].loc[year:].to_numpy(float)
    factor = total / values[0]
    text = _(
        "The curve gives {fitted} for {year} and the base has {total}. The control total is the curve times "
        "{factor}, which starts it from the base.",
        fitted=format_number(values[0], 0),
        year=year,
        total=format_number(total, 0),
        factor=format_number(factor, 6),
    )
    return dict(enumerate((factor * values[1:]).tolist(), year + 1)), Note(text)


def control_path(
    path: Path, to: int, model: str, region: str | None = None, base_year: int | None = None
) -> tuple[dict[int, float], list[Note]]:
    """A total for each year after the base: the least-squares curve, scaled to start from the base."""
    with reading(path) as db:
        past = of_base(db, base_of(db, base_year), region)
    found = fit_trend(past, to, model, TREND_FITS[0])
    return _from_base(past, found, model)[0], found.curves.notes


def set_control(
    path: Path, name: str, to: int, model: str, fit: str = TREND_FITS[0], region: str | None = None
) -> Trend:
    """Writes the curve into a scenario's `control.total`. The notes say what was written."""
    if path.is_file() and not is_database(path):
        raise PpsError(_("--control changes a scenario, so it needs a database in place of the file."))
    with writing(path) as db:
        definition = definitions.definition_in(db, name)
        info = base_of(db, definition.get("base_year"))
        past, code = of_base(db, info, region), one_code(db, info.id, info.top, region)
        found = fit_trend(past, to, model, fit)
        totals, scaled = _from_base(past, found, model)
        scope = scope_for(definition, Finder(regions.of_base(db, info.id)), code, info.top)
        replaced = "total" in scope.setdefault("control", {})
        scope["control"]["total"] = totals
        definitions.save_in(db, name, definition, replace=True)
    about = {"name": name, "region": past.subject, "to": to}
    notes = [scaled, Note(_("{name} now holds {region} to this path until {to}. Run it again.", **about))]
    if replaced:
        notes.append(warn(_("This replaces the control total that it had, which stays in the log.")))
    if to < definition["to"]:
        text = _(
            "The scenario ends in {end}, so its total stays level after {to}. End the curve in {end}.",
            end=definition["to"],
            to=to,
        )
        notes.append(warn(text))
    found.curves.notes += notes
    return found

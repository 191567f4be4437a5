"""The report on a new base: what it holds, and what looks wrong."""

from collections import Counter

import numpy as np

from pps.errors import Lasts, Note, warn
from pps.i18n import _, joined
from pps.model import life_table, rates, series
from pps.model.arrays import FEMALE, MALE, Flags, Floats, persons, ratio
from pps.model.base import Base
from pps.numerals import format_number
from pps.store.regions import Region
from pps.tasks.base.window import Window
from pps.tasks.common.lookup import names_of, region_name
from pps.text import listed

PLAUSIBLE_TFR = (0.5, 8.5)
PLAUSIBLE_E0 = (35, 92)
PLAUSIBLE_LEAVING = 0.15
PLAUSIBLE_MIGRATION = 0.05
"""Net migration in a year, as a share of the population."""


def source_text(source: str, known: dict[str, Region]) -> str:
    """What an entry of `Base.sources` means."""
    kind, _colon, code = source.removesuffix("*").partition(":")
    text = {
        "own": _("own data"),
        "none": _("not known"),
        "standard": _("standard pattern"),
        "from": _("inherited from {region}", region=region_name(known[code]) if code in known else code),
        "totals": _("yearly total on the standard pattern"),
        "balance": _("balance of the yearly totals"),
        "censuses": _("survival ratios"),
        "structure": _("its age structure"),
        "children": _("its young children"),
        "": _("sum of its regions"),
    }[kind]
    return _("{source}, scaled to its totals", source=text) if source.endswith("*") else text


def summary(window: Window, base: Base) -> list[Note]:
    top = {name: values[-1] for name, values in base.with_parents().items()}
    about = {"year": base.year, "total": format_number(top["population"].sum(), 0), "age": base.ages - 1}
    notes = [
        Note(
            _(
                "Base {year}: {total} people, ages 0 to {age}+, regions projected: {regions}.",
                regions=base.tree.leaves,
                **about,
            )
        )
    ]
    e0 = life_table.life_expectancy(top["death_probability"])
    figures = {
        "tfr": top["birth_probability"].sum(),
        "male": e0[MALE],
        "female": e0[FEMALE],
        "net": top["migrants"].sum(),
    }
    texts = {name: format_number(value, 0 if name == "net" else 2) or "?" for name, value in figures.items()}
    notes.append(
        Note(
            _(
                "Fertility {tfr}; life expectancy {male} for men and {female} for women; "
                "net migration {net} a year.",
                **texts,
            )
        )
    )
    smoothed = _("thin counts smoothed") if window.options.smooth else _("not smoothed")
    years = str(base.year) if len(window.years) == 1 else f"{window.years[0]}–{base.year}"
    notes.append(Note(_("Rates are from {years}, {smoothed}.", years=years, smoothed=smoothed)))
    if window.options.country == "auto" and window.against.chinese and not window.against.whole:
        notes.append(Note(_("These people are taken to live in China; --country says otherwise.")))
    elif window.options.country == "china" and not window.against.chinese:
        notes.append(
            warn(_("pps has no census of China near enough to {year} to compare with.", year=base.year))
        )
    if window.counted.grouped[-1].any():
        notes.append(Note(_("Age groups were split into single ages, each keeping its total.")))
    for name, label in (
        ("mortality", _("Mortality")),
        ("fertility", _("Fertility")),
        ("migration", _("Migration")),
    ):
        kinds = Counter(source for source in base.sources[name] if source != "none")
        if set(kinds) - {"own"}:
            ways = listed(
                source_text(source, window.known) + f" ({count})" * (base.tree.leaves > 1)
                for source, count in kinds.items()
            )
            notes.append(Note(_("{label}: {value}", label=label, value=ways)))
    if (lacking := np.isnan(base.birth_probability[:, 0])).any():
        notes.append(
            warn(
                _(
                    "No fertility is known for {regions}. Import births, or give each scenario a --tfr.",
                    regions=window.names(lacking),
                ),
                "now",
            )
        )
    if (lacking := np.isnan(base.death_probability[:, 0, 0])).any():
        notes.append(
            warn(
                _(
                    "No mortality is known for {regions}. "
                    "Import deaths, or give each scenario --e0-male and --e0-female.",
                    regions=window.names(lacking),
                ),
                "now",
            )
        )
    return notes


def flagged(
    window: Window, odd: Flags, values: Floats, message: str, decimals: int = 1, lasts: Lasts = "always"
) -> list[Note]:
    """A warning that ends in the odd nodes and their values, if there are any."""
    names = names_of(window.tree, window.known, odd)
    cases = (
        joined(name, f" ({format_number(value, decimals) or '∞'})")
        for name, value in zip(names, values[odd], strict=True)
    )
    return [warn(joined(message, " ", listed(cases)), lasts)] if odd.any() else []


def of_base(window: Window, base: Base) -> list[Note]:
    notes: list[Note] = []

    def flag(odd: Flags, values: Floats, message: str, decimals: int = 1, lasts: Lasts = "always") -> None:
        notes.extend(flagged(window, odd, values, message, decimals, lasts))

    people, size = window.leaves, persons(window.leaves)
    # Below a few thousand people, chance alone makes heaps and odd ratios.
    large = size >= 5000
    heaping = rates.whipple_index(people) if base.ages > 63 else np.full(len(size), 100.0)
    flag(
        large & (heaping > 125),
        heaping,
        _("Ages heap on 0 and 5 (Whipple's index); five-year groups may serve better:"),
        0,
    )
    sex_ratio = ratio(100 * people[:, MALE].sum(-1), people[:, FEMALE].sum(-1), np.inf)
    flag(
        large & ((sex_ratio < 80) | (sex_ratio > 130)),
        sex_ratio,
        _("The number of men per 100 women is odd; check the sexes:"),
    )
    at_birth = (base.sex_ratio < 98) | (base.sex_ratio > 118)
    flag(
        at_birth & (people[..., 0].sum(-1) >= 2000),
        base.sex_ratio,
        _("The sex ratio at birth is odd; a scenario can set sex_ratio:"),
    )
    tfr = base.birth_probability.sum(-1)
    flag(
        (tfr < PLAUSIBLE_TFR[0]) | (tfr > PLAUSIBLE_TFR[1]),
        tfr,
        _("Fertility is implausible; check the births and their unit:"),
        2,
        "roll",
    )
    e0 = life_table.life_expectancy(base.death_probability).mean(-1)
    odd = ~np.isnan(base.death_probability[:, 0, 0]) & ~((e0 >= PLAUSIBLE_E0[0]) & (e0 <= PLAUSIBLE_E0[1]))
    flag(odd, e0, _("Life expectancy is implausible; check the deaths and their unit:"), 1, "roll")
    moving = ratio(100 * persons(base.migrants), size)
    flag(
        np.abs(moving) > 100 * PLAUSIBLE_MIGRATION,
        moving,
        _("Net migration is very large, in per cent a year; check its period and unit:"),
    )
    if base.moves is not None:
        leaving = ratio(100 * persons(people * base.moves.leaving), size)
        flag(
            leaving > 100 * PLAUSIBLE_LEAVING,
            leaving,
            _("Very many leave for other regions, in per cent a year; check --period and --sample:"),
        )
    oldest = ratio(100 * people[..., -1].sum(-1), size)
    flag(
        (oldest > 0.2) & (base.ages <= 80),
        np.full(len(size), base.ages - 1.0),
        _("The ages stop early, and the last is taken as open; check that none is missing:"),
        0,
    )
    if window.broad.any():
        text = _(
            "The age groups of {regions} are too broad to carry results by age: single ages are a guess, and "
            "births and deaths may be a tenth out. Import five-year groups.",
            regions=window.names(window.broad),
        )
        notes.append(warn(text))
    flag(
        np.array(
            [False] * base.tree.top + [size.sum() < 1000 and abs(size.sum() - round(size.sum())) > 1e-6]
        ),
        base.tree.add_up(size),
        _("The people are few and not whole; if the file is in 万 or thousands, say so with --unit:"),
    )
    notes += _breaks(window)

    summed = base.tree.add_up(size)
    for stated, tolerance, message in (
        (
            persons(window.counted.values[-1]),
            0.001,
            _("A parent is the sum of its regions, which differs from its own count by, in per cent:"),
        ),
        (
            window.total("total")[-1],
            0.02,
            _(
                "The ages miss the yearly total; check that both count residents (常住), not the "
                "registered (户籍). The gap, in per cent:"
            ),
        ),
    ):
        gap = 100 * (ratio(summed, stated, 1.0) - 1)
        flag(np.abs(gap) > 100 * tolerance, gap, message, 1, "always" if tolerance < 0.01 else "roll")
    for name, message in (
        (
            "births",
            _("The births by age or region add up to more or less than the yearly total, by, in per cent:"),
        ),
        (
            "deaths",
            _("The deaths by age or region add up to more or less than the yearly total, by, in per cent:"),
        ),
    ):
        summed = base.tree.add_up(getattr(base, name).reshape(len(size), -1).sum(axis=1))
        gap = 100 * (ratio(summed, window.total(name)[-1], 1.0) - 1)
        flag(np.abs(gap) > 2, gap, message)
    return notes


def _breaks(window: Window) -> list[Note]:
    years = range(window.year - 30, window.year + 1)
    totals = window.total("total", years).T
    jumps, notes = series.jumps(totals), []
    for index in np.flatnonzero(jumps.any(axis=0)):
        text = _(
            "The yearly totals break in {year}, as at a census revision or a change of boundary, "
            "by, in per cent:",
            year=years[index],
        )
        notes += flagged(
            window, jumps[:, index] != 0, 100 * ratio(jumps[:, index], totals[:, index - 1]), text
        )
    return notes

"""Every key of a scenario, defined once.

The file's checks, the form, the description in words and the model's plan all follow from KEYS.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

from pps.i18n import N_

MAIN, DETAILS, CONTROL = N_("Main"), N_("Details"), N_("Control totals")
URBAN, UNCERTAINTY, OTHER = N_("Urban"), N_("Uncertainty"), N_("Other")
MIGRANTS = N_("Migrants")
PAGES = (MAIN, DETAILS, MIGRANTS, CONTROL, URBAN, UNCERTAINTY, OTHER)
"""Those of the form."""


class Choice(NamedTuple):
    label: str
    sentence: str = ""
    """What a report says of it, if not the label."""


@dataclass(frozen=True)
class Key:
    """A name such as fertility.tfr is `tfr` in the file's section `fertility`."""

    name: str
    page: str
    label: str
    about: str
    """Shown under its field."""
    bounds: tuple[float, float] = (-math.inf, math.inf)
    kind: Literal["path", "number", "choice", "year", "text", "regions", "ages"] = "path"
    """A path is a number, or numbers by year. Ages are numbers by age or range of ages."""
    choices: Mapping[str, Choice] = field(default_factory=dict)
    unset: str = ""
    """What its empty field says, where that is not the base's own value."""
    subject: str = ""
    """What a report calls it, if not the label."""
    percent: bool = False
    """Whether a report gives it in per cent."""
    sets: str = ""
    """The field of `model.plan.Plan` that takes each region's path, or the position of its choice."""
    start: float | None = None
    """Where a path leaves from, if not the base's value in `model.plan.BASE_VALUES`. NaN: its first point."""
    shared: bool = False
    """Whether it is a count of persons, which the regions below share."""
    regional: bool = True
    """Whether the form offers it again for one region."""
    needed: bool = False
    """Whether it must be given where the base knows nothing of its section."""
    instead_of: str = ""
    """A key or table beside it that says the same thing in another way."""
    only_with: tuple[str, tuple[str, ...]] | None = None
    """A key beside it, and the values that that may have if both are set."""

    @property
    def section(self) -> str:
        return self.name.partition(".")[0] if "." in self.name else ""

    @property
    def is_assumption(self) -> bool:
        return bool(self.section) and not self.name.endswith(".between")


def _between(section: str, page: str, label: str) -> Key:
    return Key(
        f"{section}.between",
        page,
        label,
        N_("How a path gets from one of its years to the next: in a straight line, or in one step."),
        kind="choice",
        choices={"linear": Choice(N_("in a line")), "step": Choice(N_("in steps"))},
        unset=N_("not set: in a line"),
    )


def _life_expectancy(sex: str, label: str) -> Key:
    about = N_("Life expectancy at birth, in years, such as 2050=82. Give this or a mortality decay.")
    return Key(f"mortality.life_expectancy.{sex}", MAIN, label, about, (15, 120), needed=True)


def _control(name: str, label: str, subject: str, most: float) -> Key:
    about = N_("Holds the projection to figures such as 2030=1200000. The gap is shown as an adjustment.")
    return Key(f"control.{name}", CONTROL, label, about, (0, most), subject=subject, shared=True)


_of_draws = partial(Key, kind="number", unset=N_("from history, or the default"))
_SHOCK = N_("For draws: the standard deviation of a year's change, such as 0.03 for 3%.")

_ALL = (
    Key("to", MAIN, N_("Last year"), N_("The year to project to."), kind="year", regional=False),
    Key(
        "note",
        OTHER,
        N_("Note"),
        N_("What this scenario stands for, in your own words."),
        kind="text",
        regional=False,
    ),
    Key(
        "base_year",
        OTHER,
        N_("Base year"),
        N_("Ties the scenario to one base. Empty follows the current base as it is rolled."),
        kind="year",
        unset=N_("the current one"),
        regional=False,
    ),
    Key(
        "schedules",
        OTHER,
        N_("Schedules file"),
        N_("Rates or migrants by year, sex and age, used as given. The database keeps a copy."),
        kind="text",
        regional=False,
    ),
    Key(
        "fertility.tfr",
        MAIN,
        N_("Total fertility"),
        N_("Children per woman: a number such as 1.5, or a path such as 2030=1.3, 2040=1.5."),
        (0, 15),
        sets="tfr",
        needed=True,
    ),
    Key(
        "fertility.tfr_change",
        DETAILS,
        N_("Change in fertility"),
        N_("Children per woman added to each region's own fertility, such as 2035=0.2."),
        (-10, 10),
        subject=N_("Added to total fertility"),
        sets="tfr_change",
        start=0,
    ),
    Key(
        "fertility.sex_ratio",
        DETAILS,
        N_("Sex ratio at birth"),
        N_("Boys per 100 girls, such as 2040=107."),
        (50, 200),
        subject=N_("Boys born per 100 girls"),
        sets="sex_ratio",
    ),
    Key(
        "fertility.mean_age",
        DETAILS,
        N_("Mean age at childbearing"),
        N_("In years, such as 2040=31."),
        (18, 42),
        sets="mean_age",
    ),
    _between("fertility", OTHER, N_("Fertility paths")),
    Key(
        "mortality.decay",
        MAIN,
        N_("Mortality decay"),
        N_("The yearly fall in death probabilities: 0.015 is 1.5%. Or give life expectancies."),
        (-0.5, 0.5),
        subject=N_("Yearly fall in death probabilities"),
        percent=True,
        sets="decay",
        instead_of="mortality.life_expectancy",
    ),
    _life_expectancy("male", N_("Life expectancy, men")),
    _life_expectancy("female", N_("Life expectancy, women")),
    Key(
        "mortality.oldest",
        DETAILS,
        N_("Mortality at the oldest ages"),
        N_("Whether a fall in mortality fades past 75, as it has in fact, or is the same at every age."),
        kind="choice",
        choices={
            "fading": Choice(N_("falls less"), N_("Its fall fades from age 75 to nothing at 105.")),
            "alike": Choice(N_("falls alike"), N_("It falls as at every other age.")),
        },
        unset=N_("not set: falls less"),
        sets="oldest",
    ),
    _between("mortality", OTHER, N_("Mortality paths")),
    Key(
        "migration.method",
        DETAILS,
        N_("The base's migration"),
        N_("Whether the base's net migration fades, goes on as numbers of people or as rates, or stops."),
        kind="choice",
        choices={
            "counts": Choice(N_("goes on as counts"), N_("The base year's numbers of migrants, every year.")),
            "rates": Choice(N_("goes on as rates"), N_("The base year's rates of migration, every year.")),
            "none": Choice(N_("stops"), N_("None.")),
            "fading": Choice(
                N_("fades"), N_("The base's goes on, halving every 15 years. Any students stay their age.")
            ),
        },
        subject=N_("Migration with the outside"),
        sets="migration",
    ),
    Key(
        "migration.net",
        MAIN,
        N_("Net migration"),
        N_("Persons a year, arrivals less departures: a number such as -5000, or a path such as 2030=0."),
        (-1e9, 1e9),
        subject=N_("Net migrants a year"),
        shared=True,
        only_with=("migration.method", ("counts", "fading")),
    ),
    Key(
        "migration.change",
        DETAILS,
        N_("Change in migration"),
        N_("Net migrants added each year per 1,000 people, such as 3 or -3."),
        (-200, 200),
        subject=N_("Net migrants added a year, per 1,000 people"),
        sets="migration_change",
        start=0,
    ),
    Key(
        "migration.profile",
        MIGRANTS,
        N_("Who the migrants are"),
        N_("The ages of those whom net migration, a change in it or a control total adds or takes away."),
        kind="choice",
        choices={
            "movers": Choice(N_("of all kinds")),
            "workers": Choice(N_("workers")),
            "families": Choice(N_("families")),
            "students": Choice(N_("students")),
            "retirees": Choice(N_("retirees")),
        },
        unset=N_("not set: of all kinds"),
    ),
    Key(
        "migration.ages",
        MIGRANTS,
        N_("Migrants' ages"),
        N_("In place of a kind: their shares by age, such as 20-29=60, 30-44=30, 0-9=10."),
        (0, 1e9),
        kind="ages",
        instead_of="migration.profile",
    ),
    Key(
        "migration.turnover",
        MIGRANTS,
        N_("Staying their age"),
        N_(
            "Students or others who are replaced as they leave, by age and number: 18-22=30000. "
            "18-22=0: none."
        ),
        (0, 1e9),
        kind="ages",
        unset=N_("as found in the base"),
        subject=N_("People who stay their age"),
    ),
    Key(
        "migration.moves",
        DETAILS,
        N_("Moves between regions"),
        N_("A factor on the base's rates of moving: 1 keeps them, 2040=0.5 halves them by 2040."),
        (0, 20),
        subject=N_("Moves between regions, as a multiple of the base's rates"),
        sets="moves",
        start=1,
    ),
    _between("migration", OTHER, N_("Migration paths")),
    _control("total", N_("Population"), N_("Population held to"), 1e11),
    _control("births", N_("Births"), N_("Births held to"), 1e10),
    _control("deaths", N_("Deaths"), N_("Deaths held to"), 1e10),
    _between("control", CONTROL, N_("Paths")),
    Key(
        "urban.regions",
        URBAN,
        N_("Urban regions"),
        N_("The codes or names of the regions that are urban, with commas between. The others are rural."),
        kind="regions",
    ),
    Key(
        "urban.share",
        URBAN,
        N_("Urban share"),
        N_("The share of people to bring into the urban regions, from 0 to 1, such as 2035=0.75."),
        (0, 1),
        percent=True,
    ),
    Key(
        "urban.growth_difference",
        URBAN,
        N_("Growth difference"),
        N_("In place of a share: urban less rural growth a year, such as 0.03 (the UN's method)."),
        (-0.5, 0.5),
        subject=N_("Urban growth less rural growth, a year"),
        percent=True,
        start=math.nan,
        instead_of="urban.share",
    ),
    _between("urban", URBAN, N_("Paths")),
    _of_draws(
        "uncertainty.fertility",
        UNCERTAINTY,
        N_("Fertility"),
        _SHOCK,
        (0, 0.5),
        subject=N_("Yearly shock to fertility (standard deviation)"),
        percent=True,
    ),
    _of_draws(
        "uncertainty.mortality",
        UNCERTAINTY,
        N_("Mortality"),
        _SHOCK,
        (0, 0.5),
        subject=N_("Yearly shock to mortality (standard deviation)"),
        percent=True,
    ),
    _of_draws(
        "uncertainty.migration",
        UNCERTAINTY,
        N_("Migration"),
        N_("For draws: the standard deviation of the net migration rate, such as 0.002."),
        (0, 0.2),
        subject=N_("Standard deviation of the net migration rate"),
        percent=True,
    ),
    _of_draws(
        "uncertainty.persistence",
        UNCERTAINTY,
        N_("Persistence"),
        N_("How much of a swing in migration lasts into the next year, from 0 to 0.99."),
        (0, 0.99),
        subject=N_("Persistence of swings in migration"),
    ),
    _of_draws(
        "uncertainty.correlation",
        UNCERTAINTY,
        N_("Correlation"),
        N_("How closely the regions stray together, from 0 to 1."),
        (0, 1),
        subject=N_("Correlation of shocks between regions"),
        regional=False,
    ),
)
KEYS = {key.name: key for key in _ALL}
"""In the order of a file, of each page of the form, and of a report."""


def rivals(name: str) -> list[str]:
    """The keys that say the same thing in another way, and so cannot stand beside this one."""

    def replaces(one: Key, other: Key) -> bool:
        return f"{other.name}.".startswith(f"{one.instead_of}.")

    key = KEYS[name]
    return [other.name for other in KEYS.values() if replaces(key, other) or replaces(other, key)]

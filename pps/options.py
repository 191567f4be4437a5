"""What a user may say of an import: how to read a file, and how to build a base."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pps.errors import PpsError
from pps.i18n import _
from pps.text import listed


@dataclass(frozen=True)
class ReadOptions:
    """What a user may say about a file. Each is a flag of the same name, and a question in the menus."""

    year: int | None = None
    region: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    unit: str | None = None
    """One of the reader's units, such as wan or per-thousand."""
    holds: str | None = None
    """What the numbers are, where no label says: one of the measures."""
    decimal: str | None = None
    """point or comma."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """A column's label or letter, to its meaning (a key, a measure, male, female) or "skip"."""
    where: Mapping[str, str] = field(default_factory=dict)
    """A column's label, to the one value of it to keep."""


ESTIMATES = ("totals", "life-table", "census-survival")
MOVE_MODELS = ("auto", "matrix", "pool")


@dataclass(frozen=True)
class BaseOptions:
    pool: int = 1
    """Years, up to the base, that its rates come from."""
    smooth: bool = True
    estimate_migration: str | None = None
    """One of ESTIMATES."""
    moves: str = "auto"
    """One of MOVE_MODELS."""

    def __post_init__(self) -> None:
        if not 1 <= self.pool <= 100:
            raise PpsError(_("--pool must be from 1 to 100 years."))
        check_choice("estimate-migration", self.estimate_migration, (*ESTIMATES, None))
        check_choice("moves", self.moves, MOVE_MODELS)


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

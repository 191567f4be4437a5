"""What a report holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pps.files.figures import Chart


@dataclass(frozen=True)
class Grid:
    """A table of text. Its first `keys` columns name the row, and the others are numbers."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    keys: int = 1
    note: str = ""


@dataclass(frozen=True)
class Part:
    title: str
    note: str = ""
    words: Sequence[tuple[str, Sequence[tuple[str, str]]]] = ()
    """Titled lists of subjects, and what is said of each."""
    charts: Sequence[Chart] = ()
    tables: Sequence[Grid] = ()
    lead: Chart | None = None
    """A chart across the page."""


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    footer: str
    warnings: Sequence[str] = ()
    parts: list[Part] = field(default_factory=list)

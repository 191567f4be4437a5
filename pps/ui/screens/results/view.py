"""What the user has chosen to see, and what each way of seeing it must provide."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

from textual.containers import Container

from pps.errors import Note
from pps.tasks.common import Run, Table
from pps.tasks.indicators import Indicator

Data = TypeVar("Data")


@dataclass(frozen=True)
class Choice:
    scenario: str
    year: int
    others: tuple[str, ...] = ()
    """The scenarios to compare with. A pyramid has room for the first."""
    other_year: int | None = None
    region: str | None = None
    indicator: str = "total"
    columns: tuple[str, ...] = ("total", "birth_rate", "death_rate", "share_65_plus")
    all_years: bool = False
    leaves: bool = False

    @property
    def scenarios(self) -> tuple[str, ...]:
        return (self.scenario, *self.others)


@dataclass(frozen=True)
class Source:
    path: Path
    runs: Mapping[str, Run]
    indicators: Mapping[str, Indicator]


@dataclass(frozen=True)
class Shown:
    """What is on screen: its figures, what to know about them, and for a chart how to save its picture."""

    table: Table
    notes: list[Note]
    chart: Callable[[Path], list[Note]] | None = None


class View(Container, Generic[Data]):
    TITLE: ClassVar[str]
    CHOICES: ClassVar[tuple[str, ...]]
    """The fields of Choice that it follows, beside the scenario and the region."""
    READS: ClassVar[tuple[str, ...]]
    """Those of them on which `read` depends. The others change without reading again."""

    def read(self, source: Source, choice: Choice) -> Data:
        """Runs in a thread."""
        raise NotImplementedError

    def show(self, data: Data, source: Source, choice: Choice) -> Shown:
        raise NotImplementedError

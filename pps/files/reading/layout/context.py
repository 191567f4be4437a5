"""What the sheets of one file share."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from pps.errors import Note
from pps.files.reading.layout.grid import Grid
from pps.options import ReadOptions


@dataclass
class Context:
    """What the sheets of one file share."""

    source: str
    options: ReadOptions
    notes: list[Note]
    codes: dict[str, int] = field(default_factory=lambda: {"": 0})
    regions: dict[str, tuple[str, str]] = field(default_factory=dict)
    grids: list[Grid] = field(default_factory=list)
    year_columns: dict[int, int] = field(default_factory=dict)
    left_out: set[int] = field(default_factory=set)
    maybe_parents: list[str] = field(default_factory=list)
    paper_layout: bool = False
    life_table: bool = False
    unlabelled: bool = False
    sampled: str = ""
    part_of_year: str = ""
    first_blank: str | None = None
    """The place of an empty cell that would count as zero. It is looked for only if this is not None."""

    def number(self, code: str) -> int:
        return self.codes.setdefault(code, len(self.codes))

    def place(self, fact: Any) -> str:
        return self.grids[int(fact["table"])].place(int(fact["row"]), int(fact["column"]))

    def first(self, facts: pd.DataFrame) -> tuple[str, Any]:
        """The place of the fact that stands first in the file, and that fact."""
        fact = facts.sort_values(["table", "row", "column"]).iloc[0]
        return self.place(fact), fact

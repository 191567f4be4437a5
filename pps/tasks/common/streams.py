"""Tables that may be too large to hold, and so are read and written a part at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Self, TypeVar

import pandas as pd

from pps import limits
from pps.errors import Note, PpsError, Progress, no_progress
from pps.files import text_tables
from pps.i18n import _
from pps.numerals import format_number
from pps.tasks.common.tables import Table

PART_ROWS = 50_000

Items = TypeVar("Items", range, list[str])


@dataclass
class Stream:
    """Its parts have the same columns. There is at least one, and they can be gone through once."""

    parts: Iterator[pd.DataFrame]
    rows: int
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def of(cls, table: Table) -> Self:
        frame = table.frame
        starts = range(0, max(len(frame), 1), PART_ROWS)
        return cls((frame.iloc[start : start + PART_ROWS] for start in starts), len(frame), table.notes)

    def whole(self, printed: bool = False) -> Table:
        """A table to be `printed` takes far more memory, as text."""
        first, most = next(self.parts), limits.PRINTED_CELLS if printed else limits.HELD_CELLS
        if (cells := self.rows * len(first.columns)) > most:
            raise PpsError(
                _(
                    "The table has {cells} cells, and at most {most} can be shown at once. "
                    "Choose fewer regions or years, or save it as CSV.",
                    cells=format_number(cells),
                    most=format_number(most),
                )
            )
        return Table(pd.concat(chain([first], self.parts), ignore_index=True), self.notes)

    def text(self, form: str, progress: Progress = no_progress) -> Iterator[str]:
        """As csv or json."""

        def followed() -> Iterator[pd.DataFrame]:
            done = 0
            for part in self.parts:
                progress(done / max(self.rows, 1))
                done += len(part)
                yield part

        return text_tables.WRITERS[form](followed())

    def write(self, draft: Path, form: str, progress: Progress = no_progress) -> None:
        # Without the byte order mark Excel takes CSV to be in the system's code page.
        with draft.open("w", encoding="utf-8-sig" if form == "csv" else "utf-8", newline="") as file:
            file.writelines(self.text(form, progress))


def in_parts(items: Items, rows_each: int, most: int | None = None) -> Iterator[Items]:
    """Regions, years or draws, as many at a time as fill a part, or `most` rows."""
    size = max((most or PART_ROWS) // rows_each, 1)
    return (items[start : start + size] for start in range(0, len(items), size))

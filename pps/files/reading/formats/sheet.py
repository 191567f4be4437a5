"""What every format is read into."""

from collections.abc import Sequence
from dataclasses import dataclass

from pps import limits
from pps.errors import PpsError
from pps.i18n import _


@dataclass
class Sheet:
    name: str
    rows: Sequence[Sequence[str]]
    titles: tuple[str, ...] = ()
    separator: str = ""


def check_cells(count: int, source: str) -> None:
    if count > limits.TABLE_CELLS:
        raise PpsError(
            _("{file} has more than {limit} cells. Split it.", file=source, limit=limits.TABLE_CELLS)
        )

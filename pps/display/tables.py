"""A table as aligned text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich.cells import cell_len

from pps.display.cells import one_line
from pps.i18n import language
from pps.numerals import decimals_for, format_number

_YEARS = ("year", "from", "to")
_BALANCES = ("net_migration", "adjustment")


def is_year(column: str) -> bool:
    """Whether a column holds calendar years, which take no thousands separator."""
    return column in _YEARS or column.split(" · ")[0].endswith("_year")


def wan_from(frame: pd.DataFrame) -> float:
    """The size from which a column of this table is shown in 万.

    In Chinese, once one column reaches ten million, all that reach 100,000 are, or births in persons could
    stand beside deaths in 万. Never with a row for each `figure`, where a small one would vanish.
    """
    if language() != "zh" or "figure" in frame:
        return np.inf
    return 1e5 if reaches(frame.select_dtypes("number").to_numpy(float, na_value=np.nan), 1e7) else np.inf


def reaches(values: np.ndarray, size: float) -> bool:
    return bool((np.abs(values[np.isfinite(values)]) >= size).any())


def numbers_of(column: str, values: "pd.Series[Any]") -> np.ndarray:
    """A balance of persons that should be zero is shown without its rounding error."""
    numbers = values.to_numpy(float, na_value=np.nan)
    return numbers.round(4) if column.split(" · ")[0].endswith(_BALANCES) else numbers


def _column(name: str, heading: str, values: "pd.Series[Any]", mixed: bool, wan: float) -> list[str]:
    numeric = pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)
    if numeric:
        numbers = numbers_of(name, values)
        decimals = None if mixed else decimals_for(numbers.tolist())
        if reaches(numbers, wan):
            heading, numbers, decimals = f"{heading}(万)", numbers / 1e4, 2
        cells = [format_number(number, decimals) for number in numbers.tolist()]
        cells = [cell.replace(",", "") for cell in cells] if is_year(name) else cells
    else:
        # A user's text must not move the cursor or break the row.
        texts = values.astype(object).where(values.notna(), "").map(str)
        cells = list(map(one_line, texts))
    width = max(map(cell_len, [heading, *cells]))
    padded = [(" " * (width - cell_len(cell)), cell) for cell in (heading, "-" * width, *cells)]
    return [pad + cell if numeric else cell + pad for pad, cell in padded]


def draw_table(frame: pd.DataFrame, headings: Sequence[str]) -> str:
    """In a table with a row for each `figure`, sizes differ down a column, so each
    cell has its own decimals.
    """
    wan = wan_from(frame)
    columns = [
        _column(str(name), heading, values, "figure" in frame, wan)
        for heading, (name, values) in zip(headings, frame.items(), strict=True)
    ]
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))

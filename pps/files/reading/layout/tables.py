"""Where the table is on a sheet: its titles, headings, key columns and rows of numbers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from pps.files.reading.formats.sheet import letter
from pps.files.reading.layout.grid import Array, Grid, NoTable
from pps.files.reading.layout.roles import VALUE, role_of
from pps.files.reading.vocabulary import labels
from pps.files.reading.vocabulary.labels import key_of, understand
from pps.files.reading.vocabulary.words import pattern
from pps.i18n import _
from pps.options import ReadOptions
from pps.text import fold

_TITLE_ROWS = 200


@dataclass
class Column:
    """`role` is a key of the vocabulary, VALUE, or "skip". `parts` are its headings from the top down."""

    index: int
    parts: list[str]
    role: str = VALUE
    given: str | None = None

    @property
    def heading(self) -> str:
        return " ".join(" ".join(dict.fromkeys(self.parts)).split()) or letter(self.index)

    def called(self, name: str) -> bool:
        return fold(name) in map(fold, (self.heading, *filter(None, self.parts))) or name == letter(
            self.index
        )


@dataclass
class Table:
    """`stubs` are the texts to the left of the rows of headings."""

    grid: Grid
    columns: list[Column]
    rows: Array
    titles: list[str]
    stubs: list[str] = field(default_factory=list)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def cells(self, column: Column) -> Array:
        return np.asarray(self.grid.cells[self.rows, column.index])

    @property
    def tidy(self) -> bool:
        """One row of headings, each of them a key or a measure by itself."""
        values = [understand(column.given or column.heading) for column in self.having(VALUE)]
        named = [label for label in values if label.measures or label.words == ("total",)]
        across = any(label.age or label.years for label in values if not label.rest)
        by_sex = {label.sex for label in values} >= {"male", "female"} and bool(self.having("age"))
        simple = len(self.having("region")) <= 1 and not self.having("measure", "code")
        return len(self.stubs) <= 1 and bool(named) and simple and not across and not by_sex


def no_table(source: str) -> NoTable:
    return NoTable(
        _(
            "{file}: no table was found. It needs headings such as sex, age and population with numbers "
            "below them, or --column A=age and so on.",
            file=source,
        )
    )


def find_tables(grid: Grid, options: ReadOptions) -> list[Table]:
    """Tables may stand side by side, or one below another, each under its own headings."""
    tables = _side_by_side(grid, options)
    cuts = _continuations(tables[0])
    if not cuts:
        return tables
    tables = _side_by_side(grid.part(0, cuts[0], grid.sheet.titles), options)
    titles = tables[0].titles
    for start, end in pairwise([*cuts, len(grid.cells)]):
        for table in _side_by_side(grid.part(start, end, ()), options):
            own = [text for text in table.titles if not re.match(pattern("footnote"), fold(text))]
            tables.append(replace(table, titles=own + titles))
    return tables


def _continuations(table: Table) -> list[int]:
    """The rows at which a table goes on under other headings or another title."""
    grid = table.grid
    key = next((one for one in table.columns if one.role != VALUE and any(map(key_of, one.parts))), None)
    if key is None or not len(table.rows):
        return []
    stub = fold(next(part for part in key.parts if key_of(part)))
    if grid.numeric[table.rows, key.index].all():
        return []
    heads = np.flatnonzero(grid.mapped(grid.cells[:, key.index], lambda text: fold(text) == stub, bool))
    cuts, differ = [], False
    for above, head in pairwise(heads):
        numbered = np.flatnonzero(grid.numeric[above + 1 : head].any(axis=1))
        if len(numbered):
            cuts.append(int(above + numbered[-1] + 2))
            differ |= bool((grid.cells[head] != grid.cells[heads[0]]).any())
            # Down a column of ages, titles are read as sections of one table.
            titles = [text for row in range(cuts[-1], head) for text in grid.row(row)]
            differ |= not table.having("age") and any(understand(text).known for text in titles)
    return cuts if differ else []


def _side_by_side(grid: Grid, options: ReadOptions) -> list[Table]:
    start = _first_data_row(grid, bool(options.columns))
    header, titles = [], list(grid.sheet.titles)
    for row in range(start):
        texts = [text for text in grid.row(row) if text]
        if len(set(texts)) > 1 or (key_of(texts[0]) and key_of(texts[0]) != "measure" and row >= start - 3):
            header.append(row)
        elif header and row == start - 1 and grid.filled[row, 0] and len(texts) == 1:
            start = row  # the title of the first section
        else:
            titles.append(texts[0])
    # Lines such as "Source, census" above a wider table are titles too.
    while len(header) > 1 and _is_remark(grid, header[0]):
        titles.append(" ".join(grid.row(header.pop(0))))
    heads = [_undo_dates(grid.row(row)) for row in header]
    rows = np.arange(start, len(grid.cells))
    with_numbers = rows[grid.numeric[rows].sum(axis=1) >= min(2, grid.numeric[start].sum())]
    body = np.arange(start, with_numbers[-1] + 1) if len(with_numbers) else rows
    columns = [Column(index, [head[index] for head in heads]) for index in range(grid.cells.shape[1])]
    for column in columns:
        column.given = next((value for name, value in options.columns.items() if column.called(name)), None)
        column.role = role_of(grid, column.index, column.parts, column.given, body)
    stubs = [
        next((one.parts[i] for one in columns if one.role != VALUE and one.parts[i]), "")
        for i in range(len(heads))
    ]
    for left, column in pairwise(columns):
        # A sex may head a block whose first column is its ages.
        block = (left.role, column.role) == ("age", VALUE) and len(heads) > 1
        if block and not column.parts[0] and labels.sex_cell(left.parts[0]):
            left.parts[0], column.parts[0] = "", left.parts[0]
    titles += _units_below(grid, int(body[-1]) + 1)
    _spread_headings([column for column in columns if column.role == VALUE])
    tables = [Table(grid, block, rows, titles, stubs) for block in _blocks(columns)]
    for table in tables:
        table.rows = _data_rows(table, header)
    return tables


def _units_below(grid: Grid, end: int) -> list[str]:
    """A short footnote may give the unit."""
    texts = grid.distinct(grid.cells[end : end + 5].ravel())
    texts = [text for text in texts if len(text) < 40 and re.search(pattern("unit_note"), fold(text))]
    return [text for text in texts if understand(text).units and not understand(text).measures]


def _is_remark(grid: Grid, row: int) -> bool:
    texts = grid.row(row)
    if not texts[0] or grid.filled[row].sum() != 2 or labels.sex_cell(texts[0]) in ("male", "female"):
        return False
    # “Sex, , Males” heads no column if the numbers begin to its left.
    aside = not texts[1] and key_of(texts[0]) in ("sex", "region") and grid.numeric[row:, 1].mean() > 0.5
    return bool(aside) or key_of(texts[0]) in (None, "measure", "remark")


def _first_data_row(grid: Grid, headless: bool) -> int:
    counts = grid.filled[: 5 * _TITLE_ROWS].sum(axis=1)
    for row in range(min(len(counts), _TITLE_ROWS)):
        texts = [text for text in grid.row(row) if text]
        keys = {key_of(text) for text in texts}
        if (
            keys & {"region", "code"}
            and keys & {"name", "parent"}
            and None not in keys
            and row + 1 < len(counts)
        ):
            return row + 1
        if row + 1 < len(counts) and _heads_next_row(grid, row):
            return row + 1
        headed = headless or (counts[:row] > 1).any()
        below = counts[row : row + 6].max()
        if grid.numeric[row].any() and counts[row] > 1 and headed and not _is_heading(grid, row):
            # A line such as "Table, 3" may stand above the headings.
            later = range(row + 1, min(row + 6, len(counts)))
            remark = counts[row] == 2 < below and counts[:row].max(initial=0) <= 2
            if not (remark and any(key_of(text) for one in later for text in grid.row(one))):
                return row
    raise no_table(grid.source)


def _heads_next_row(grid: Grid, row: int) -> bool:
    """Below a full row of known headings the data begins, even if its first number is mistyped."""
    pairs = [pair for pair in zip(grid.row(row), grid.row(row + 1), strict=True) if any(pair)]
    keys = [below for text, below in pairs if key_of(text)]
    values = [(understand(text), understand(below)) for text, below in pairs if not key_of(text)]
    return (
        bool(keys and values)
        and all(text and not key_of(text) for text in keys)
        and all(head.measures and head.known for head, _below in values)
        and not any(one.measures or one.sexes or one.units or one.words or one.years for _head, one in values)
    )


def _is_heading(grid: Grid, row: int) -> bool:
    """Whether a row's numbers are years, ages or codes that head their columns."""
    texts, numeric = grid.row(row), np.flatnonzero(grid.numeric[row])
    numbers = [texts[index] for index in numeric]
    words = [text for text in texts[: numeric[0]] if text]
    above = row > 0 and any(understand(grid.row(row - 1)[index]).known for index in numeric)
    if (
        words
        and all(key_of(text) for text in words)
        and key_of(words[0]) in ("age", "sex", "year", "origin", "destination")
    ):
        return True
    if all(labels.year_cell(text) for text in numbers):
        return not above or (
            not words and numeric[0] > 0 and grid.filled[row + 1 : row + 2, : numeric[0]].any()
        )
    ages = [int(text) for text in dict.fromkeys(numbers) if text.isdecimal() and len(text) < 4]
    return len(ages) == len(set(numbers)) >= 5 and all(b - a == 1 for a, b in pairwise(ages))


def _undo_dates(texts: list[str]) -> list[str]:
    if not any((span := understand(text).age) and span[0] < span[1] for text in texts):
        return texts
    return ["{}-{}".format(*span) if (span := labels.age_from_date(text)) else text for text in texts]


def _spread_headings(columns: list[Column]) -> None:
    """A merged heading is written only over the first of its columns."""
    own = [list(column.parts) for column in columns]
    for (left, column), written in zip(pairwise(columns), own[1:], strict=False):
        for level, part in enumerate(written):
            if part or not any(written[level:]):
                break
            column.parts[level] = left.parts[level]
        # A heading may also be given once for the whole table, below one that changes.
        for level in range(1, len(written) - 1):
            if any(written) and not any(other[level] for other in own[1:]):
                column.parts[level] = left.parts[level]


def _blocks(columns: list[Column]) -> list[list[Column]]:
    """Yearbooks set a long table in several blocks side by side."""
    keys = [column for column in columns if column.role in ("age", "year", "region")]
    again = [
        one for one in keys if sum((key.role, key.heading) == (one.role, one.heading) for key in keys) > 1
    ]
    if not again:
        return [columns]
    starts = [again[0].index]
    for column in again:
        if column.role == again[0].role and any(
            one.role == VALUE for one in columns[starts[-1] : column.index]
        ):
            starts.append(column.index)
    if len(starts) == 1:
        return [columns]
    shared = [column for column in columns[: starts[0]] if column.role != VALUE]
    return [shared + columns[start:end] for start, end in pairwise([*starts, len(columns)])]


def _data_rows(table: Table, header: list[int]) -> Array:
    """Without repeated headings and the footnotes."""
    grid = table.grid
    rows: Array = table.rows
    for row in header:
        rows = rows[(grid.cells[rows] != grid.cells[row]).any(axis=1)]
    rows = rows[grid.filled[rows][:, [column.index for column in table.columns]].any(axis=1)]
    values = [column.index for column in table.having(VALUE)]
    if not values:
        return np.asarray(rows)
    numbered = np.flatnonzero(grid.numeric[rows][:, values].any(axis=1))
    if not len(numbered):
        return np.asarray(rows if table.having("name", "parent") else rows[:0])
    end = numbered[-1] + 1
    tests: dict[str, Callable[[str], object]] = {"age": labels.age_cell, "year": labels.year_cell}
    keys = [(tests[column.role], column.index) for column in table.having(*tests)]
    # A last row whose number is mistyped or left out is still a row.
    while end < len(rows) and keys:
        texts = grid.row(rows[end])
        if max(map(len, texts)) > 24 or not all(
            test(texts[index]) and not understand(texts[index]).rest for test, index in keys
        ):
            break
        end += 1
    return np.asarray(rows[:end])

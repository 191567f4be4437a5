"""Whole columns into and out of tables."""

import math
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
import pandas as pd
from sqlite_utils import Database

from pps.model.arrays import Floats
from pps.store.failures import Damaged

_MOST_VALUES = 30_000
"""In one statement: enough to hide its own cost."""


def _rows_in_statement(db: Database, shared: int, each: int) -> int:
    """Before version 3.32, SQLite takes 999 values."""
    return (min(_MOST_VALUES, db.conn.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)) - shared) // each


def insert(db: Database, table: str, columns: Mapping[str, Iterable[Any]]) -> None:
    """A column that is an `itertools.repeat` has that value in every row.

    Many rows go into one statement, with such values bound once: twice as fast as `executemany`.
    """
    same = {name: next(column) for name, column in columns.items() if isinstance(column, repeat)}
    varying = {name: column for name, column in columns.items() if name not in same}
    start = f"INSERT INTO {table} ({', '.join([*same, *varying])}) VALUES "
    row = f"({', '.join([f'?{number + 1}' for number in range(len(same))] + ['?'] * len(varying))})"
    most = _rows_in_statement(db, len(same), len(varying))
    cells = chain.from_iterable(zip(*varying.values(), strict=True))
    while batch := list(islice(cells, most * len(varying))):
        db.conn.execute(start + ",".join([row] * (len(batch) // len(varying))), [*same.values(), *batch])


class Grid:
    """Writes regions' arrays of [row, column], whose rows have the same keys, such as years and sexes.

    The keys stand in the statement, which SQLite prepares once, so that only the numbers are bound. A
    statement takes several regions, during which other threads have the GIL.
    """

    def __init__(
        self,
        db: Database,
        table: str,
        shared: Mapping[str, object],
        keys: Mapping[str, Sequence[int | str]],
        columns: Sequence[str],
    ) -> None:
        self._db, self._shared, self._columns = db, list(shared.values()), len(columns)
        # A failure ends the transaction anyway, so SQLite need not journal each statement's pages.
        self._head = (
            f"INSERT OR FAIL INTO {table} ({', '.join([*shared, 'region', *keys, *columns])}) VALUES "
        )
        self._keys = [",".join(map(repr, key)) for key in zip(*keys.values(), strict=True)]
        self._rows = _rows_in_statement(db, len(shared), len(columns) + 1)
        self.regions = max(self._rows // len(self._keys), 1)
        """How many fit in a statement."""
        self._statements: dict[tuple[int, int], str] = {}

    def insert(self, codes: Sequence[str], values: Floats) -> None:
        """`values` are by [region, row, column]."""
        for first in range(0, len(codes), self.regions):
            some = slice(first, first + self.regions)
            for row in range(0, len(self._keys), self._rows):
                cells = list(self._shared)
                for code, own in zip(codes[some], values[some, row : row + self._rows], strict=True):
                    cells.append(code)
                    cells += own.ravel().tolist()
                self._db.conn.execute(self._statement(len(codes[some]), row), cells)

    def _statement(self, regions: int, row: int) -> str:
        if (regions, row) not in self._statements:
            shared = len(self._shared)
            first, cells = "".join(f"?{number + 1}," for number in range(shared)), ",?" * self._columns
            keys = self._keys[row : row + self._rows]
            # A bare ? takes the number after the highest so far.
            codes = (shared + 1 + region * (1 + len(keys) * self._columns) for region in range(regions))
            rows = [f"({first}?{code},{key}{cells})" for code in codes for key in keys]
            self._statements[regions, row] = self._head + ",".join(rows)
        return self._statements[regions, row]


def insert_one(db: Database, table: str, **values: object) -> int:
    sql = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join('?' * len(values))})"
    return int(db.conn.execute(sql, list(values.values())).lastrowid or 0)


def frame(
    db: Database, sql: str, parameters: Sequence[object] = (), numbers: Sequence[str] = ()
) -> pd.DataFrame:
    """The columns named in `numbers` are floats, even where all are NULL."""
    cursor = db.conn.execute(sql, parameters)
    table = pd.DataFrame.from_records(cursor.fetchall(), columns=[column[0] for column in cursor.description])
    return table.astype(dict.fromkeys(numbers, float))


def numbers(db: Database, sql: str, parameters: Sequence[object], shape: tuple[int, ...]) -> Floats:
    """The rows as an array of [*shape, column], NULL as NaN."""
    cursor = db.conn.execute(sql, parameters)
    cells = np.fromiter(chain.from_iterable(cursor), float)
    if len(cells) != math.prod(shape) * len(cursor.description):
        raise Damaged("missing rows")
    return cells.reshape(*shape, -1)


def unpack(blob: bytes, shape: tuple[int, ...], dtype: str = "<f8") -> Floats:
    if len(blob) != math.prod(shape) * np.dtype(dtype).itemsize:
        raise Damaged("array of the wrong size")
    return np.frombuffer(blob, dtype).reshape(shape).astype(float)


def pack(values: Floats, dtype: str = "<f8") -> memoryview:
    return np.ascontiguousarray(values, dtype).data

"""Whole columns into and out of tables."""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
import pandas as pd
from sqlite_utils import Database

from pps.model.arrays import Floats
from pps.store.failures import Damaged

_MOST_VALUES = 5000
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
    """Writes arrays of [row, column] whose rows have the same keys each time, such as years and sexes.

    The keys stand in the statement, which SQLite prepares once, so that only the numbers are bound.
    """

    def __init__(
        self,
        db: Database,
        table: str,
        shared: Sequence[str],
        keys: Mapping[str, Sequence[int | str]],
        columns: Sequence[str],
    ) -> None:
        # A failure ends the transaction anyway, so SQLite need not journal each statement's pages.
        head = f"INSERT OR FAIL INTO {table} ({', '.join([*shared, *keys, *columns])}) VALUES "
        first, last = [f"?{number + 1}" for number in range(len(shared))], ["?"] * len(columns)
        rows = [f"({','.join([*first, *map(repr, key), *last])})" for key in zip(*keys.values(), strict=True)]
        self._db, self._rows = db, _rows_in_statement(db, len(shared), len(columns))
        self._statements = [
            head + ",".join(rows[at : at + self._rows]) for at in range(0, len(rows), self._rows)
        ]

    def insert(self, shared: Sequence[object], values: Floats) -> None:
        for number, statement in enumerate(self._statements):
            part = values[number * self._rows : (number + 1) * self._rows]
            self._db.conn.execute(statement, [*shared, *part.ravel().tolist()])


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
    parts = [np.array(list(chain(*rows)), float) for rows in iter(lambda: cursor.fetchmany(200), [])]
    if sum(map(len, parts)) != np.prod(shape) * len(cursor.description):
        raise Damaged("missing rows")
    return np.concatenate(parts).reshape(*shape, -1)


def unpack(blob: bytes, shape: tuple[int, ...], dtype: str = "<f8") -> Floats:
    if len(blob) != np.prod(shape) * np.dtype(dtype).itemsize:
        raise Damaged("array of the wrong size")
    return np.frombuffer(blob, dtype).reshape(shape).astype(float)


def pack(values: Floats, dtype: str = "<f8") -> memoryview:
    return np.ascontiguousarray(values, dtype).data

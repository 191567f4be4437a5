"""What a database holds, read without pps."""

import sqlite3
from contextlib import closing

BOOKKEEPING = {"log", "changes", "change_parts", "kept_rows", "sqlite_sequence", "_sqlite_migrations"}


def sql(path, *statements):
    with closing(sqlite3.connect(path)) as connection, connection:
        return [connection.execute(statement).fetchall() for statement in statements][-1]


def tables(path):
    """Every row that is the user's, in order."""
    with closing(sqlite3.connect(path)) as connection:
        names = {
            name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        }
        found = {name: connection.execute(f"SELECT * FROM {name}").fetchall() for name in names - BOOKKEEPING}
    # The rowids of these mean nothing.
    unordered = ("age_results", "draw_results", "draw_batches", "base_arrays", "schedules")
    for name in found.keys() & {"source_warnings", "base_warnings", "run_warnings"}:
        found[name].sort(key=lambda row: row[0])
    return {name: sorted(rows) if name in unordered else rows for name, rows in found.items() if rows}

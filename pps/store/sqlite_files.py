"""Files that are, or may be, databases. Nothing but SQLite may open one.

On POSIX, closing any descriptor of a file drops every lock that the process holds on it. Another process
then takes the database for idle, and removes its log under the writer. SQLite puts off closing its own.
"""

import sqlite3
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import Any
from weakref import WeakSet

from pps.errors import PpsError
from pps.i18n import _
from pps.store.failures import code_of

COMPANIONS = ("-wal", "-shm", "-journal")
"""The endings of the files that SQLite keeps beside a database."""
_SMALLEST_PAGE = 512


class _Connection(sqlite3.Connection):
    """Closes its cursors too. One that a traceback still holds would keep the file open and locked."""

    def __init__(self, *given: Any, **named: Any) -> None:
        super().__init__(*given, **named)
        self._cursors = WeakSet[sqlite3.Cursor]()

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        self._cursors.add(cursor := self.cursor())
        return cursor.execute(sql, parameters)

    def close(self) -> None:
        while self._cursors:
            self._cursors.pop().close()
        super().close()


def connect(path: Path, mode: str, wait: float = 0) -> sqlite3.Connection:
    # "file://host/share" is how a Windows share comes out, but SQLite wants no host.
    uri = path.resolve().as_uri()
    uri = uri if uri.startswith("file:///") else "file:////" + uri.removeprefix("file://")
    return sqlite3.connect(f"{uri}?{mode}", uri=True, timeout=wait, isolation_level=None, factory=_Connection)


def beside(path: Path, suffix: str) -> Path:
    # SQLite keeps its files beside the real one, not beside a link to it.
    return Path(f"{path.resolve()}{suffix}")


def application_id(path: Path) -> int | None:
    """Whose database the file is; None if it is no database. Nothing is written or locked."""
    if is_companion(path) or not path.is_file() or path.stat().st_size < _SMALLEST_PAGE:
        return None
    with closing(connect(path, "immutable=1")) as connection:
        # With this, SQLite reads the header of a file that is cut short, or growing just now.
        connection.execute("PRAGMA writable_schema = ON")
        try:
            return int(connection.execute("PRAGMA application_id").fetchone()[0])
        except sqlite3.DatabaseError as error:
            if code_of(error) == sqlite3.SQLITE_NOTADB:
                return None
            raise


def is_database(path: Path) -> bool:
    try:
        return application_id(path) is not None
    except sqlite3.DatabaseError as error:
        # Of a file that cannot be opened at all, the caller's own attempt tells the reason.
        return code_of(error) != sqlite3.SQLITE_CANTOPEN


def is_companion(path: Path) -> bool:
    """By its name, whether or not it is there yet: even SQLite must not open one as a database."""
    name = str(path.resolve())
    return any(name.lower().endswith(end) and is_database(Path(name[: -len(end)])) for end in COMPANIONS)


def is_part_of_database(path: Path) -> bool:
    return is_database(path) or is_companion(path)


def never_written_over(path: Path) -> PpsError:
    return PpsError(_("{path} is a database, which is never written over. Choose another name.", path=path))


def check_idle(path: Path) -> None:
    """Before a database is replaced or renamed, which its log must not outlive."""
    if _has_log(path):
        # The last to close a database folds the log in and removes it, so one that stays is in use.
        with suppress(sqlite3.DatabaseError), closing(connect(path, "mode=rw")) as connection:
            connection.execute("PRAGMA user_version")
    if _has_log(path):
        raise PpsError(_("{path} is in use. Close it, or choose another name.", path=path))


def _has_log(path: Path) -> bool:
    return beside(path, "-wal").exists() or beside(path, "-journal").exists()


def free_name(path: Path) -> Path:
    """This name, or else the first with a number that no file has."""
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())

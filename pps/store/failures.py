"""SQLite's errors in plain words."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pps.errors import PpsError
from pps.i18n import _


class DiskFull(PpsError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            _(
                "{path} could not be written: the disk is full or failing. Nothing was changed. "
                "Free some space and try again.",
                path=path,
            )
        )


class Damaged(PpsError):
    def __init__(self, detail: str) -> None:
        super().__init__(_("The database is damaged ({detail}). Restore it from a backup.", detail=detail))


def code_of(error: sqlite3.Error) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise PpsError(
            _("You may not open {path}. Check its permissions.", path=error.filename or path)
        ) from error
    except json.JSONDecodeError as error:
        raise Damaged("unreadable text") from error
    except sqlite3.DatabaseError as error:
        code = code_of(error)
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise PpsError(
                _("Another program is writing to {path}. Try again when it has finished.", path=path)
            ) from error
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            raise DiskFull(path) from error
        if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
            raise PpsError(_("You may not open {path}. Check its permissions.", path=path)) from error
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise Damaged(str(error)) from error
        # Python's own complaint about a text, which has no code.
        if str(error).startswith("Could not decode"):
            raise Damaged("unreadable text") from error
        raise

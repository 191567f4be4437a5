"""The record of imports, edits, rolls and runs."""

from collections.abc import Iterable

import pandas as pd
from sqlite_utils import Database

from pps.errors import Note
from pps.store import rows


def add(db: Database, action: str, subject: str, notes: Iterable[Note] = ()) -> None:
    rows.insert_one(db, "log", action=action, subject=subject, report="\n".join(note.text for note in notes))


def entries(db: Database) -> pd.DataFrame:
    return rows.frame(db, "SELECT time, action, subject, report FROM log ORDER BY id")


def continues(db: Database, earlier: Database) -> bool:
    """Whether this log begins with all of the other. An empty one is no sign of that, unless both are."""
    now, before = (one.execute("SELECT * FROM log ORDER BY id").fetchall() for one in (db, earlier))
    return bool(now[: max(len(before), 1)] == before)

"""The warnings that are kept with a source, a base or a run, in every language."""

import json
from collections.abc import Iterable
from typing import Literal

from sqlite_utils import Database

from pps.errors import Note, warn
from pps.i18n import Said, in_every_language
from pps.store import rows

Owner = Literal["source", "base", "run"]


def save(db: Database, owner: Owner, key: int, notes: Iterable[Note]) -> None:
    for note in dict.fromkeys(notes):
        if note.warning and note.lasts != "now":
            more = {"until_roll": note.lasts == "roll"} if owner == "base" else {}
            texts = json.dumps(in_every_language(note.text), ensure_ascii=False)
            rows.insert_one(db, f"{owner}_warnings", **{owner: key}, texts=texts, **more)


def load(db: Database, owner: Owner, key: int, rolled: bool = False) -> list[Note]:
    """For a base that has been `rolled`, without those that the roll settled. Older formats have none."""
    if not db[f"{owner}_warnings"].exists():
        return []
    sql = (
        f"SELECT texts FROM {owner}_warnings WHERE {owner} = ? {'AND NOT until_roll' * rolled} ORDER BY rowid"
    )
    return [warn(Said.of(json.loads(texts))) for (texts,) in db.execute(sql, [key])]

"""The log of changes, taking back the last, and doing it again."""

from pathlib import Path

from pps import limits
from pps.errors import Note, PpsError, warn
from pps.i18n import _
from pps.store import bases, changes, log
from pps.store.changes import Change
from pps.store.database import Database, reading, writing
from pps.tasks.common.labels import value_text
from pps.tasks.common.tables import Table
from pps.text import listed


def preview_undo(path: Path, redo: bool = False) -> tuple[Change, list[Note]]:
    """What `undo` would take back, or with `redo` do again."""
    with reading(path) as db:
        change = _next(db, redo)
    text = (
        _("To do again: {change}", change=_named(change))
        if redo
        else _("To take back: {change}", change=_named(change))
    )
    return change, [Note(text), *_losses(change)]


def undo(path: Path, redo: bool = False, expected: Change | None = None) -> list[Note]:
    """`expected` is the change that the user has agreed to."""
    # Asked first, so that a file of an older format is not migrated for nothing.
    preview_undo(path, redo)
    with writing(path, recorded=False) as db:
        change, before = _next(db, redo), bases.standing(db)
        if expected not in (None, change):
            raise PpsError(_("Another program wrote {path} meanwhile. Try again.", path=path))
        changes.reverse(db, change)
        text = (
            _("Done again: {change}", change=_named(change))
            if redo
            else _("Taken back: {change}", change=_named(change))
        )
        notes = [Note(text), *_losses(change)]
        if (base := bases.standing(db)) is None and before:
            notes.append(Note(_("There is no base year yet.")))
        elif base and (before is None or base.year != before.year):
            notes.append(Note(_("The base year is now {year}.", year=base.year)))
        log.add(db, "redo" if redo else "undo", _deeds(change), notes)
    return notes


def _next(db: Database, redo: bool) -> Change:
    if change := changes.next_to(db, redo):
        return change
    if redo:
        raise PpsError(_("There is nothing to do again. That is possible only straight after an undo."))
    raise PpsError(
        _(
            "There is nothing to undo. pps keeps the last {count} changes, and none from before version 0.2. "
            "To go further back, open a backup.",
            count=limits.UNDO_CHANGES,
        )
    )


def _deeds(change: Change) -> str:
    subjects: dict[str, list[str]] = {}
    for action, subject in change.entries:
        subjects.setdefault(action, []).append(subject)
    return "; ".join(
        _("{action}: {subjects}", action=value_text("action", action), subjects=listed(names))
        for action, names in subjects.items()
    )


def _named(change: Change) -> str:
    return _("“{deeds}”, of {time} UTC.", deeds=_deeds(change), time=change.time)


def _losses(change: Change) -> list[Note]:
    return [
        warn(
            _(
                "There was no room to keep the results of “{name}”, so it is left without any. Run it again.",
                name=name,
            )
        )
        for name in change.dropped
    ]


def log_entries(path: Path) -> Table:
    with reading(path) as db:
        return Table(log.entries(db))

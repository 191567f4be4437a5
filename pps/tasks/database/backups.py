"""Copying a database, without ever losing the file that had the copy's name."""

from pathlib import Path

from pps.errors import Note, PpsError, Progress, no_progress, part_of, warn
from pps.files.saving import check_name
from pps.i18n import _
from pps.store import database, log, sqlite_files
from pps.store.failures import Damaged
from pps.tasks.database.soundness import check


def backup(path: Path, copy: Path, overwrite: bool = False, progress: Progress = no_progress) -> list[Note]:
    """A consistent copy, even of a database that is being written. It is checked before it takes the name."""
    check_name(copy, overwrite)
    if copy.exists() and path.exists() and copy.samefile(path):
        raise PpsError(_("The copy would replace the database itself. Choose another name."))
    if sqlite_files.is_database(copy):
        sqlite_files.check_idle(copy)
    with database.new_database(copy) as draft:
        with database.reading(path) as db:
            database.copy(db, draft, copy)
        try:
            problems = check(draft, part_of(progress, 0.2, 1))
        except Damaged as error:
            problems = [str(error)]
        if not problems:
            return _make_room(copy, draft)
        about = {"path": path, "copy": copy, "problem": problems[0]}
        if copy.exists():
            raise PpsError(
                _(
                    "{path} is not sound, so {copy} was left as it is. Keep that file, and see "
                    "“pps check”. The first fault: {problem}",
                    **about,
                )
            )
    # A copy of what is left may be all that the user has.
    return [
        warn(_("{path} is not sound, and neither is the copy {copy}. The first fault: {problem}", **about))
    ]


def _make_room(copy: Path, draft: Path) -> list[Note]:
    if not sqlite_files.is_database(copy):
        return []
    earlier = _is_earlier(copy, draft)
    sqlite_files.check_idle(copy)
    if earlier:
        return []
    aside = sqlite_files.free_name(copy.with_stem(f"{copy.stem}-set-aside"))
    copy.rename(aside)
    text = _(
        "{copy} was not an earlier copy of this database, so it was set aside as {aside}.",
        copy=copy,
        aside=aside,
    )
    return [warn(text)]


def _is_earlier(old: Path, new: Path) -> bool:
    """Whether all that was ever done in one was done in the other. A copy that was worked in is not."""
    try:
        with database.reading(old) as before, database.reading(new) as now:
            return log.continues(now, before)
    except PpsError:
        # Not from pps, from a newer one, or damaged.
        return False

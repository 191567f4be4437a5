"""Writing a file whole or not at all, and never over another unasked."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pps.errors import PpsError
from pps.i18n import _
from pps.store.drafts import check_folder, draft_of
from pps.store.sqlite_files import is_part_of_database, never_written_over


def check_name(path: Path, overwrite: bool) -> None:
    if path.is_dir():
        raise PpsError(_("{path} is a folder. Give the name of a file.", path=path))
    check_folder(path)
    if path.exists() and not overwrite:
        raise PpsError(_("{path} exists already. Choose another name, or add --overwrite.", path=path))


def check_free(path: Path, overwrite: bool) -> None:
    """For any file but a backup."""
    check_name(path, overwrite)
    if is_part_of_database(path):
        raise never_written_over(path)


@contextmanager
def saving(path: Path, overwrite: bool) -> Iterator[Path]:
    """A draft to write to, which takes the name once the block ends well."""
    check_free(path, overwrite)
    try:
        with draft_of(path) as draft:
            yield draft
            # A large export takes minutes.
            check_free(path, overwrite)
            draft.replace(path)
    except OSError as error:
        raise PpsError(
            _(
                "{path} could not be written ({reason}). Close it if it is open, or choose another place.",
                path=path,
                reason=error.strerror,
            )
        ) from error

"""The file as a whole: creating, checking, backing up, undoing, and the samples."""

from pps.tasks.database.backups import backup
from pps.tasks.database.changes import log_entries, preview_undo, undo
from pps.tasks.database.creation import create
from pps.tasks.database.samples import build_sample, sample_path
from pps.tasks.database.soundness import check

__all__ = ["backup", "build_sample", "check", "create", "log_entries", "preview_undo", "sample_path", "undo"]

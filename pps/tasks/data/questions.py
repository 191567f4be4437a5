"""Importing files in a dialogue, where each answer holds only for the file that raised the question."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from pps.errors import AmbiguousError, Note, Progress, no_progress
from pps.files import reading as reader
from pps.i18n import _
from pps.options import ReadOptions
from pps.tasks.data import imports
from pps.tasks.data.imports import ImportOptions


class FileQuestion(AmbiguousError):
    def __init__(self, file: Path, error: AmbiguousError) -> None:
        super().__init__(str(error), error.option, error.choices)
        self.file = file


def take(
    path: Path,
    files: Mapping[Path, ReadOptions],
    options: ImportOptions,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> list[Note]:
    """As `importing.import_files`, but moves are not taken until their period and sample are stated."""
    readings, shared = [], options.labelled
    for done, (file, own) in enumerate(files.items()):
        progress(0.4 * done / len(files))
        labelled = replace(own, year=own.year or shared.year, region=own.region or shared.region)
        try:
            readings.append(reader.read_file(file, labelled))
        except AmbiguousError as error:
            raise FileQuestion(file, error) from error
    for one in readings:
        if len(one.moves) and options.period is None:
            question = _(
                "{file} holds moves. How many years do they cover? A census often asks about five.",
                file=one.source,
            )
            raise AmbiguousError(question, "period")
        if len(one.moves) and options.sample is None:
            question = _(
                "What share of people does {file} count? Type 1 for everyone, or 0.1 for a 10% sample.",
                file=one.source,
            )
            raise AmbiguousError(question, "sample")
    return imports.import_readings(path, readings, options, dry_run, progress)

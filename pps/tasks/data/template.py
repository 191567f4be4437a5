"""A blank workbook for a user's own figures."""

from datetime import date
from pathlib import Path

from pps.files import template
from pps.tasks.common.file_kinds import kind_of


def write_template(file: Path, overwrite: bool = False, groups: bool = False) -> None:
    """In the current language, labelled with the last full year. `groups` gives five-year age groups."""
    kind_of(file, (".xlsx",))
    template.write(file, date.today().year - 1, groups, overwrite)

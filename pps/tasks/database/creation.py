"""An empty database."""

from pathlib import Path

from pps.errors import PpsError
from pps.i18n import _
from pps.store.database import writing


def check_new(path: Path) -> None:
    if path.exists():
        raise PpsError(_("{path} exists already. Open it, or choose another name.", path=path))


def create(path: Path) -> None:
    check_new(path)
    with writing(path, create=True):
        pass

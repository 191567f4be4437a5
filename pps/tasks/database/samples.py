"""The samples, built from their files as a user would build them."""

from datetime import date
from pathlib import Path

from pps.errors import Progress, no_progress, part_of
from pps.options import ReadOptions, check_choice
from pps.resources import shipped
from pps.store.database import new_database
from pps.tasks.data import imports
from pps.tasks.database.creation import check_new
from pps.tasks.roll import totals
from pps.tasks.scenarios import definitions, runs

SAMPLES = ("china", "prefecture")


def sample_path(sample: str) -> Path:
    return Path(f"pps-{sample}.db")


def build_sample(path: Path, sample: str = "china", progress: Progress = no_progress) -> None:
    check_choice("sample", sample, SAMPLES)
    check_new(path)
    with new_database(path) as draft:
        names = {"china": _china, "prefecture": _prefecture}[sample](draft, shipped("sample_db") / sample)
        runs.run(draft, names, progress=part_of(progress, 0.5, 1))


def _china(path: Path, folder: Path) -> list[str]:
    # The census table's population is the mean of the year to 1 November 2020.
    options = ReadOptions(date=date(2020, 5, 1))
    imports.import_files(
        path, [folder / f"{name}.csv" for name in ("regions", "china-2020", "china-levels")], options
    )
    totals.from_file(path, folder / "china-totals.csv")
    return _scenarios(path, folder, "medium", "high", "low", "constant")


def _prefecture(path: Path, folder: Path) -> list[str]:
    files = [folder / f"{name}.csv" for name in ("regions", "population", "rates", "totals", "moves")]
    imports.import_files(path, files, ReadOptions(period=1, sample=1))
    return _scenarios(path, folder, "trend", "new-town")


def _scenarios(path: Path, folder: Path, *names: str) -> list[str]:
    for name in names:
        definitions.add(path, name, definitions.read_file(folder / f"{name}.toml"))
    return list(names)

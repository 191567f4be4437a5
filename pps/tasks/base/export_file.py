"""Writing a base so that it imports again unchanged."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from pps import limits
from pps.errors import Note, Progress, no_progress, part_of, warn
from pps.files.saving import check_free, saving
from pps.files.workbook import check_rows, workbook
from pps.i18n import _
from pps.model.base import Base
from pps.store import bases, regions
from pps.store.database import reading
from pps.store.regions import TOP, Region
from pps.tasks.base.movers import AUTO_MATRIX
from pps.tasks.base.tables import moves_of
from pps.tasks.common.file_kinds import kind_of
from pps.tasks.common.lookup import base_of
from pps.tasks.common.streams import Stream, in_parts
from pps.tasks.common.tables import Table, by_sex_and_age

EXPORT_KINDS = (".xlsx", ".csv")


def export(
    path: Path, file: Path, year: int | None = None, overwrite: bool = False, progress: Progress = no_progress
) -> list[Note]:
    """One workbook, or CSV with any regions and moves in files beside it. The notes say how to import it."""
    kind = kind_of(file, EXPORT_KINDS)
    check_free(file, overwrite)
    with reading(path) as db:
        info = base_of(db, year)
        base, known = bases.load(db, info), regions.of_base(db, info.id)
    tables = {
        "ages": _ages(base),
        "regions": Stream.of(Table(_regions(known))),
        "moves": moves_of(base, by_age=True),
    }
    targets = {name: file if name == "ages" else file.with_stem(f"{file.stem}-{name}") for name in tables}
    tables = {name: table for name, table in tables.items() if table.rows}
    if kind == ".xlsx":
        _write_workbook(tables, file, overwrite)
        written, left = [file], []
    else:
        _write_csv({targets[name]: table for name, table in tables.items()}, overwrite, progress)
        written = [targets[name] for name in tables]
        left = [target for target in targets.values() if target not in written and target.exists()]
    words = [f'"{one}"' if " " in str(one) else str(one) for one in written]
    if base.moves and not base.moves.pooled and base.tree.leaves > AUTO_MATRIX:
        words.append("--moves matrix")
    saved = _(
        "The base of {year} is saved. To read it back: pps import DB {files}",
        year=info.year,
        files=" ".join(words),
    )
    return [
        Note(saved),
        *(warn(_("{file} is not part of this base. Do not import it.", file=one)) for one in left),
        *(
            warn(
                _(
                    "{file} holds more than the {limit} MB that pps imports. "
                    "To move this base, use “pps backup”.",
                    file=one,
                    limit=limits.FILE_BYTES // 2**20,
                )
            )
            for one in written
            if one.stat().st_size > limits.FILE_BYTES
        ),
    ]


def _ages(base: Base) -> Stream:
    """The leaves alone, since their parents are sums."""
    columns = {name: getattr(base, name) for name in bases.MEASURES}
    for name in ("births", "birth_probability"):
        columns[name] = np.stack([np.full_like(columns[name], np.nan), columns[name]], axis=1)
    # Which of the two is given tells the importer whether to project on rates or on counts.
    as_rates = base.as_rates[:, None, None]
    columns["migration_rate"] = np.where(as_rates, base.migration_rate, np.nan)
    columns["migrants"] = np.where(as_rates, 0.0, base.migrants)
    columns["sex_ratio_at_birth"] = np.broadcast_to(base.sex_ratio[:, None, None], base.population.shape)
    if base.turnover is not None:
        columns["turnover"] = base.turnover
    codes = base.tree.codes[: base.tree.leaves]

    def parts() -> Iterator[pd.DataFrame]:
        for some in map(list, in_parts(range(len(codes)), 2 * base.ages)):
            part = {name: values[some] for name, values in columns.items()}
            table = by_sex_and_age([codes[node] for node in some], [base.year], part)
            yield table.drop(columns="region") if list(codes) == [TOP] else table

    return Stream(parts(), base.population.size)


def _regions(known: list[Region]) -> pd.DataFrame:
    """Without the top that pps puts over regions that name none."""
    made_up = Region(TOP, TOP, None) in known
    rows = [
        (code, name, "" if parent is None or (made_up and parent == TOP) else parent)
        for code, name, parent in known
        if not (made_up and code == TOP)
    ]
    return pd.DataFrame(rows, columns=["region", "name", "parent"])


def _write_workbook(tables: dict[str, Stream], file: Path, overwrite: bool) -> None:
    rows = [table.rows for table in tables.values()]
    check_rows(max(rows) + 1)
    with workbook(file, overwrite, sum(rows)) as book:
        for name, table in tables.items():
            frame = table.whole().frame
            keys = list(frame.columns).index("age") + 1 if "age" in frame else 1
            book.table(name, frame, formats={"year": "0"}, keys=keys)


def _write_csv(tables: dict[Path, Stream], overwrite: bool, progress: Progress) -> None:
    """No file takes its name until all are written."""
    done, rows = 0, sum(table.rows for table in tables.values())
    with ExitStack() as stack:
        drafts = [stack.enter_context(saving(target, overwrite)) for target in tables]
        for draft, table in zip(drafts, tables.values(), strict=True):
            table.write(draft, "csv", part_of(progress, done / rows, (done + table.rows) / rows))
            done += table.rows

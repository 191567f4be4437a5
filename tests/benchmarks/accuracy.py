"""`make accuracy`: the tables of docs/accuracy.md, from the reference data in ../shared/data."""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import pps

REFERENCE = Path(__file__).parents[3] / "shared" / "data"
CHOSEN_ON = {
    "china-provinces": ("China's provinces", [2010]),
    "china-prefectures": ("China's prefectures", [2010]),
    "china-counties": ("China's counties", [2010]),
    "japan": ("Japan's prefectures", [1985, 1995, 2005]),
    "sweden": ("Sweden's counties", [1985, 1995, 2005]),
    "taiwan": ("Taiwan's townships", [2005]),
}
UNSEEN = {"china-provinces": [2000], "japan": [1975, 1980], "sweden": [1975, 1980], "taiwan": [2000]}
"""Launches that have no rates by age, and that no constant was chosen on."""
COLUMNS = [
    "age_error",
    "unmoved_age_error",
    "hamilton_perry_age_error",
    "total_error",
    "hamilton_perry_total_error",
]


def imported(folder, name, reference=REFERENCE):
    db, files = pps.open(folder / f"{name}.db", create=True), reference / "backtests" / name
    names = ("regions", "population", "rates", "totals")
    db.import_files(*(file for one in names if (file := files / f"{one}.csv").exists()))
    return db


def ten_years(db, starts, **options):
    auto, none = (
        db.backtest(starts, 10, suggest=True, **more).query("horizon == 10")
        for more in ({"estimate_migration": "auto", **options}, {})
    )
    return auto.assign(unmoved_age_error=none.age_error)


def each_alone(folder, every=10):
    """Every tenth county as its own bureau would have it: a census, and that year's births and deaths."""
    people, totals = (
        pd.read_csv(REFERENCE / "backtests/china-counties" / f"{name}.csv")
        for name in ("population", "totals")
    )
    for code in totals.region[::every]:
        files = [folder / f"{code}-{number}.csv" for number in range(2)]
        for table, file in zip((people, totals), files, strict=True):
            table[table.region == code].to_csv(file, index=False)
        db = pps.open(folder / f"{code}.db", create=True)
        db.import_files(*files)
        yield ten_years(db, [2010], draws=100)


def row(label, starts, table):
    errors = table.filter(like="error").abs().median()
    figures = errors[COLUMNS]
    cells = ["" if np.isnan(one) else f"{one:.1f}" for one in figures]
    launched = ", ".join(map(str, starts))
    print(
        f"| {label} | {launched} | {len(table)} | {' | '.join(cells)} | {table.inside_80.mean():.0%} |",
        flush=True,
    )


def sweden(folder):
    db = pps.open(folder / "registers.db", create=True)
    db.import_files(REFERENCE / "sweden/counties.csv", REFERENCE / "sweden/totals.csv", ages="year-end")
    decay = {"assumptions": {"mortality": {"decay": 0.015}}}
    steady = {"mortality": {"decay": 0.015, "oldest": "alike"}, "migration": {"method": "counts"}}
    print("\n| Ten years on | Total | By age | Worst by age |\n|---|---|---|---|")
    for label, options in (
        ("Projected", decay),
        ("Projected, `counts` and `alike`", {"assumptions": steady}),
        ("Rolled, `balanced`", {"method": "balanced"}),
        ("Rolled, `paper`", {"method": "paper"}),
    ):
        last = db.backtest([1985, 1995, 2005], 10, pool=5, summary=True, **options).iloc[-1]
        print(f"| {label} | {last.total_error:.2f} | {last.age_error:.2f} | {last.worst_age_error:.2f} |")
    last = db.backtest([1985, 1995, 2005], 10, pool=5, summary=True).iloc[-1]
    print(
        f"| Hamilton-Perry | {last.hamilton_perry_total_error:.2f} | {last.hamilton_perry_age_error:.2f} | |"
    )
    print(f"| Linear trend | {last.linear_total_error:.2f} | | |")
    print("\n| From every year of 1985-2005 | Total | By age |\n|---|---|---|")
    for label, options in (
        ("Projected", decay | {"pool": 5}),
        ("Projected, `counts` and `alike`", {"assumptions": steady, "pool": 5}),
        ("Projected, `--pool 10`", decay | {"pool": 10}),
    ):
        last = db.backtest(range(1985, 2006), 10, summary=True, **options).iloc[-1]
        print(f"| {label} | {last.total_error:.2f} | {last.age_error:.2f} |")
    print(f"| Hamilton-Perry | {last.hamilton_perry_total_error:.2f} | {last.hamilton_perry_age_error:.2f} |")
    print(f"| Linear trend | {last.linear_total_error:.2f} | |")
    bands = db.backtest(range(1985, 2006), 10, pool=5, draws=200, summary=True, **decay).set_index("horizon")
    print("\n| Inside | At five years | At ten years |\n|---|---|---|")
    for band in (80, 95):
        print(f"| The {band}% band | {bands[f'inside_{band}'][5]:.0%} | {bands[f'inside_{band}'][10]:.0%} |")


def main():
    if not REFERENCE.is_dir():
        sys.exit("The reference data is not in ../shared/data.")
    warnings.simplefilter("ignore", pps.PpsWarning)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        sets = {name: imported(folder, name) for name in CHOSEN_ON}
        head = "| Regions | Launched | Cases | By age | No migration | H-P | Total | H-P | In the 80% band |"
        print(head, "|---" * 9 + "|", sep="\n")
        for name, (label, starts) in CHOSEN_ON.items():
            row(label, starts, ten_years(sets[name], starts, draws=100))
        print("", head, "|---" * 9 + "|", sep="\n")
        row("China's counties, each alone", [2010], pd.concat(each_alone(folder)))
        for name, starts in UNSEEN.items():
            row(CHOSEN_ON[name][0], starts, ten_years(sets[name], starts, draws=100))
        sweden(folder)


if __name__ == "__main__":
    main()

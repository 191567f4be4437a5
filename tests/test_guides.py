"""The worked guides, run as they are written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import pps

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture
def follow(reference, tmp_path, monkeypatch, cli):
    def run(guide):
        monkeypatch.chdir(tmp_path)
        for kind, block in re.findall(
            r"```(\w+)\n(.*?)```", (DOCS / guide).read_text(encoding="utf-8"), re.S
        ):
            if kind != "sh":
                name, text = block.removeprefix("# ").split("\n", 1)
                Path(name).write_text(text, encoding="utf-8")
                continue
            for _pps, *arguments in map(shlex.split, block.splitlines()):
                for source in (
                    file
                    for name in arguments
                    if name.endswith(".csv")
                    for file in reference.glob(f"*/{name}")
                ):
                    shutil.copyfile(source, source.name)
                cli(*arguments)
        return pps.open(next(tmp_path.glob("*.db")))

    return run


def test_the_provinces(follow):
    db = follow("guide-provinces.md")
    assert len(db.ranking("medium", "total")) == 31
    assert db.moves().query("origin == '河北' and destination == '北京'").movers.item() == pytest.approx(
        60188 / 5 / 0.1, rel=0.01
    )
    assert db.totals("medium", region="北京", year=2020).tfr[0] == pytest.approx(0.86839, abs=1e-4)
    assert_allclose(db.totals("medium").net_migration, 0, atol=1e-3)
    assert db.totals("medium", region="广东").net_migration.min() > 0


def test_city_town_and_countryside(follow):
    db = follow("guide-urban-rural.md")
    assert db.indicators("target", "urban_share", year=2050).urban_share[0] == pytest.approx(80)
    assert db.indicators("difference", "urban_share").urban_share.is_monotonic_increasing
    assert db.ranking("target", "share_65_plus", year=2040).region[0] == "rural"


def test_all_of_chinas_counties_import_in_one_command_and_run(reference, db):
    db.import_files(
        *(reference / "china" / f"{name}.csv" for name in ("regions", "counties-2020", "national-rates-2020"))
    )
    db.add_scenario("s", {"to": 2022})
    db.run("s")
    totals = db.totals("s", region="all", year=2020).set_index("region")
    assert len(totals) == 2941 + 32 and totals.total["000000"] == pytest.approx(1_390_180_797)
    # Each county's children set its fertility, around the nation's 1.30.
    assert totals.tfr["000000"] == pytest.approx(1.3, abs=0.05) and totals.tfr.between(0.3, 4).all()
    assert totals.tfr["520000"] > 1.8 > 0.9 > totals.tfr["230000"]

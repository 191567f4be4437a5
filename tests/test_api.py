"""The API's own wiring. The tasks' tests go through it for the rest."""

import pytest

import pps
from pps.resources import shipped


def test_questions(china):
    assert china.solve("medium", value={2050: 1.3e9}, save="enough").total.iloc[26] == pytest.approx(1.3e9)
    assert china.totals("enough", year=2050).total[0] == pytest.approx(1.3e9)
    assert china.life_table("low", year=2040).ex[0] == pytest.approx(
        china.totals("low", year=2040).e0_male[0]
    )
    assert china.stable().net_reproduction[0] < 1 and len(china.stable(view="matrix")) == 202
    assert pps.trend(shipped("sample_db") / "china/china-totals.csv", 2030, model="linear").year.max() == 2030
    assert pps.convert_death_rates([0.2], "forward").backward[0] == pytest.approx(0.25)


def test_files(china, tmp_path):
    china.export(["low", "high"], tmp_path / "out.csv", indicators="tfr", what="indicators")
    china.report("low", tmp_path / "out.html")
    china.export_base(tmp_path / "base.csv")
    assert "scenario,region,year,tfr" in (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert "<svg" in (tmp_path / "out.html").read_text(encoding="utf-8") and (tmp_path / "base.csv").exists()


def test_a_missing_database_is_not_made_unasked(tmp_path):
    with pytest.raises(pps.PpsError, match="no database"):
        pps.open(tmp_path / "missing.db")
    assert not list(tmp_path.iterdir())


def test_a_misspelt_keyword_is_not_ignored(china):
    with pytest.raises(TypeError, match="smoth"):
        china.build_base(2020, smoth="off")
    with pytest.raises(pps.PpsError, match="mail"):
        china.roll(births=9e6, deaths=1e7, total=1.4e9, mail=7e8)


def test_weights_from_a_file(china, csv):
    china.add_indicator("half", weights=csv("sex,age,weight\nmale,6,0.5\nfemale,6,0.25\n"))
    six = china.ages("low", year=2030).query("age == 6").population
    assert china.indicators("low", "half", year=2030).half[0] == pytest.approx(six @ [0.5, 0.25])
    with pytest.raises(pps.PpsError, match="two ways"):
        china.add_indicator("both", male="6", weights=csv("sex,age,weight\nmale,6,0.5\n"))


def test_a_sample_and_the_rest_of_the_commands(tmp_path):
    db = pps.demo(tmp_path / "sample.db")
    db.copy_scenario("low", "copy")
    db.export_scenario("copy", tmp_path / "copy.toml")
    db.add_scenario("read", tmp_path / "copy.toml")
    assert db.scenario("read") == db.scenario("low")
    assert db.roll_history().year.tolist() == [*range(2020, 2025)] and "mid_year" in db.life_table(rates=True)
    pps.trend(db.path, 2100, model="exponential", control="copy")
    assert len(db.scenario("copy")["control"]["total"]) == 76 and db.log().subject.iloc[-1] == "copy"
    pps.template(tmp_path / "blank.xlsx", groups=True)
    assert (tmp_path / "blank.xlsx").stat().st_size

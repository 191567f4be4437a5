import random
from contextlib import suppress

import pytest
from click.testing import CliRunner

import pps
from pps import limits
from pps.cli.app import app
from pps.store import changes, database
from pps.tasks.database import preview_undo, undo
from tests.contents import BOOKKEEPING, sql, tables
from tests.invented import by_age


def test_a_second_import_is_taken_back_byte_for_byte(reference, tmp_path, cli):
    db, cases = tmp_path / "county.db", reference.parent / "cases"
    show = ("base", "show", db, "--format", "csv")
    cli("import", db, cases / "typed/base.csv")
    before = cli(*show).stdout_bytes
    cli("import", db, cases / "reading/pop_regions.csv")
    assert cli(*show).stdout_bytes != before
    assert "Data imported: pop_regions.csv" in cli("undo", db).stderr
    assert cli(*show).stdout_bytes == before


def changing_commands(pick, csv, path):
    """Each gives its words after the database, at random. Many will be refused."""
    db = pps.open(path)

    def scenario():
        return pick([*db.scenarios().name, "a"])

    def indicator():
        return pick(["x", "y", "labour_age"])

    def file():
        year, regions = pick([2019, 2020, 2021]), pick([[""], ["east"], ["east", "west"]])
        return pick(
            [
                csv(*(by_age(region, year, size=pick([900, 1000]), ages=56) for region in regions)),
                csv(f"origin,destination,year,movers\neast,west,{year},{pick([10, 20])}\n"),
                csv(f"region,name,parent\nall,Both,\neast,{pick(['East', '东区'])},all\nwest,West,all\n"),
                csv("year,total\n2015,100000\n2016,101000\n2017,102500\n"),
            ]
        )

    def totals():
        with suppress(pps.PpsError):
            return ["--births", 1500, "--deaths", 1400, "--total", db.base().population.sum() + pick([0, 50])]
        return ["--undo"]

    def scheduled():
        schedule = csv(by_age(year=2024, ages=56, population=None, tfr=pick([1, 2])))
        return csv(f'to = 2026\nschedules = "{schedule.name}"\n', suffix=".toml")

    return {
        "scenario add": lambda: [pick("abc"), *pick([["--to", 2025], ["--file", scheduled()]])],
        "scenario edit": lambda: [scenario(), "--tfr", pick([1.2, 1.5])],
        "scenario copy": lambda: [scenario(), pick("bcd")],
        "scenario rename": lambda: [scenario(), pick("abde")],
        "scenario remove": lambda: [scenario()],
        "scenario variants": lambda: [scenario()],
        "run": lambda: pick([[scenario()], [scenario(), scenario(), "--draws", 2], ["--out-of-date"]]),
        "indicator add": lambda: [indicator(), "--male", "6-11"],
        "indicator edit": lambda: [indicator(), "--female", pick(["6-11", "16-50"])],
        "indicator remove": lambda: [indicator()],
        "solve": lambda: [
            scenario(),
            "--constant",
            "--lever",
            "migration",
            "--nearest",
            "--save",
            pick("fg"),
        ],
        "trend": lambda: ["--to", 2025, "--model", "linear", "--control", scenario()],
        "import": lambda: [file()],
        "source remove": lambda: [pick([*db.sources().source, 1])],
        "base build": lambda: ["--year", pick([2019, 2020, 2021]), "--smooth", pick(["auto", "off"])],
        "roll": lambda: pick([["--undo"], [*totals(), "--force"], [*totals(), "--force", "--year", 2021]]),
    }


@pytest.mark.parametrize("seed", range(3))
def test_any_sequence_of_changes_is_taken_back_and_done_again_row_for_row(db, csv, cli, seed):
    chance, states = random.Random(seed), [tables(db.path)]
    for year in (2018, 2019, 2020):
        db.import_files(csv(*(by_age(name, year, ages=56) for name in ("east", "west"))))
        states.append(tables(db.path))
    commands = changing_commands(chance.choice, csv, db.path)

    def changed(name):
        words, logged = [*name.split(), db.path, *commands[name]()], len(db.log())
        CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
        if len(db.log()) == logged:
            assert tables(db.path) == states[-1], words
            return False
        states.append(tables(db.path))
        return True

    # First each command once, in an order in which each can succeed.
    for name in commands:
        assert any(changed(name) for _attempt in range(30)), name
    for name in chance.choices(list(commands), k=40):
        if changed(name) and chance.random() < 0.3:
            cli("undo", db.path)
            states.pop()
            assert tables(db.path) == states[-1], name
    assert db.check() == []
    for state in reversed(states[:-1]):
        db.undo()
        assert tables(db.path) == state
    assert "nothing to undo" in cli("undo", db.path, code=1).stderr
    for state in states[1:]:
        db.undo(redo=True)
        assert tables(db.path) == state
    assert db.check() == []


def test_every_table_can_be_taken_back(db):
    with database.reading(db.path) as opened:
        names = set(opened.table_names()) - BOOKKEEPING
        assert names == {table for kind in changes.KINDS.values() for table in kind}
        assert (
            max(len(changes.columns_of(opened, name)) for name in names)
            <= len(opened["kept_rows"].columns) - 2
        )


def test_it_names_the_change_and_a_dry_run_leaves_it(china, cli):
    china.add_variants("low")
    before = china.path.read_bytes()
    assert "Scenario added: low-high, low-medium" in cli("undo", china.path, "--dry-run").stderr
    assert china.path.read_bytes() == before
    assert "已撤销：“新建方案：low-high" in cli("--lang", "zh", "undo", china.path).stderr
    assert china.log().action.iloc[-1] == "undo" and len(china.scenarios()) == 4


def test_only_a_change_ends_what_can_be_done_again(china):
    china.remove_scenario("low")
    china.undo()
    china.run()
    china.roll(births=9e6, deaths=1e7, total=1.4e9, dry_run=True)
    with pytest.raises(pps.PpsError):
        china.add_scenario("high", {"to": 2030})
    assert "Scenario removed: low" in china.undo(redo=True, dry_run=True)[0]
    china.add_scenario("new", {"to": 2030})
    with pytest.raises(pps.PpsError, match="nothing to do again"):
        china.undo(redo=True)


def test_a_change_made_after_the_user_agreed_is_not_the_one_undone(china):
    agreed = preview_undo(china.path)[0]
    china.add_scenario("new", {"to": 2030})
    with pytest.raises(pps.PpsError, match="meanwhile"):
        undo(china.path, expected=agreed)


def test_results_too_large_to_keep_are_named_and_the_rest_comes_back(china, monkeypatch):
    monkeypatch.setattr(limits, "UNDO_RESULT_BYTES", 1000)
    definition, totals = china.scenario("low"), china.totals("low")
    china.rename_scenario("low", "lower")
    china.undo()
    assert china.totals("low").equals(totals)
    china.rename_scenario("low", "lower")
    china.remove_scenario("lower")
    assert sql(china.path, "SELECT count(*) FROM kept_rows WHERE table_name = 'yearly_totals'") == [(0,)]
    with pytest.warns(pps.PpsWarning, match="no room to keep the results of “lower”"):
        china.undo()
    china.undo()
    assert china.scenario("low") == definition and china.check() == []
    assert china.scenarios().set_index("name").state["low"] == "not run"


def test_the_file_stops_growing_and_the_newest_results_are_those_kept(china, monkeypatch):
    monkeypatch.setattr(limits, "UNDO_RESULT_BYTES", 400_000)
    monkeypatch.setattr(limits, "UNDO_CHANGES", 5)
    sizes = []
    for _run in range(14):
        china.run("low")
        sizes.append(china.path.stat().st_size)
    assert sizes[-1] == sizes[7]
    assert [len(china.undo()) for _step in range(5)] == [1, 1, 2, 2, 2]
    with pytest.raises(pps.PpsError, match="last 5 changes"):
        china.undo()
    assert china.check() == []

import shutil

import pytest

import pps
from pps.store import database
from tests.contents import sql, tables


def overwrite_pages(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 100_000] = b"\xa5" * 100_000
    path.write_bytes(data)


DAMAGE = {
    "pages": overwrite_pages,
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:200_000]),
    # SQLite finds nothing wrong with these.
    "text": lambda path: sql(path, "UPDATE bases SET method = CAST(x'ff' AS TEXT)"),
    "assumptions": lambda path: sql(path, "UPDATE runs SET assumptions = '{'"),
    "figures": lambda path: sql(path, "UPDATE age_results SET population = zeroblob(length(population))"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_good_backup_survives_a_damaged_database(china, tmp_path, cli, damage):
    china.backup(copy := tmp_path / "copy.db")
    good = copy.read_bytes()
    DAMAGE[damage](china.path)
    said = cli("backup", china.path, copy, "--overwrite", code=1).stderr
    assert "damaged" in said or "not sound" in said
    assert copy.read_bytes() == good and set(tmp_path.iterdir()) == {china.path, copy}


def test_a_damaged_database_can_be_copied_to_a_new_name_with_a_warning(china, tmp_path):
    DAMAGE["figures"](china.path)
    with pytest.warns(pps.PpsWarning, match="neither is the copy"):
        china.backup(tmp_path / "copy.db")
    assert tables(tmp_path / "copy.db") == tables(china.path)


def test_an_earlier_copy_is_replaced(china, tmp_path, cli):
    china.backup(copy := tmp_path / "copy.db")
    china.undo()
    china.add_scenario("new", {"to": 2030})
    assert "set aside" not in cli("backup", china.path, copy, "--overwrite").stderr
    assert tables(copy) == tables(china.path) and set(tmp_path.iterdir()) == {china.path, copy}


@pytest.mark.parametrize("kind", ["other region", "worked in", "later", "empty", "not from pps", "damaged"])
def test_any_other_database_is_set_aside(china, samples, tmp_path, cli, kind):
    target, taken = tmp_path / "copy.db", tmp_path / "copy-set-aside.db"
    taken.write_text("mine")
    if kind == "not from pps":
        sql(target, "CREATE TABLE notes (text)")
    elif kind == "empty":
        pps.open(target, create=True)
    else:
        shutil.copy(samples("prefecture" if kind == "other region" else "china"), target)
    if kind in ("worked in", "later"):
        pps.open(target).add_scenario("theirs", {"to": 2030})
    if kind == "worked in":
        china.add_scenario("ours", {"to": 2030})
    if kind == "damaged":
        DAMAGE["cut short"](target)
    before = target.read_bytes()
    assert "copy-set-aside-2.db" in cli("backup", china.path, target, "--overwrite").stderr
    assert (tmp_path / "copy-set-aside-2.db").read_bytes() == before and taken.read_text() == "mine"
    assert tables(target) == tables(china.path)


def test_a_copy_that_is_being_read_is_not_replaced(china, tmp_path):
    china.backup(copy := tmp_path / "copy.db")
    with database.reading(copy), pytest.raises(pps.PpsError, match="in use"):
        china.backup(copy, overwrite=True)

import sqlite3

import pps
from pps.store import sqlite_files
from tests.contents import tables
from tests.invented import by_age


def test_no_statement_has_over_999_values(tmp_path, csv, monkeypatch):
    """As SQLite before version 3.32 demands."""
    file, connect = csv(*(by_age(f"r{number}", ages=56) for number in range(20))), sqlite_files.connect

    def limited(*given):
        connection = connect(*given)
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
        return connection

    def worked(name):
        db = pps.open(tmp_path / name, create=True)
        db.import_files(file)
        db.add_scenario("s", {"to": 2120})
        db.run("s", draws=2, seed=0)
        assert db.check() == []
        return {table: rows for table, rows in tables(db.path).items() if table not in ("bases", "runs")}

    usual = worked("usual.db")
    monkeypatch.setattr(sqlite_files, "connect", limited)
    assert worked("limited.db") == usual

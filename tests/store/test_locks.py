"""Real threads and processes on one file. A process that drops its locks lets another wreck its log."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

import pps
from pps.store import database
from pps.tasks import scenarios

SECOND_WRITER = """
import sys, pps
from pps.store import database

database.WAIT_SECONDS = 0.05
db = pps.open(sys.argv[1])
for _attempt in range(2):
    try:
        db.add_scenario("second", {"to": 2060})
        db.run("second")
        sys.exit(print("written"))
    except pps.PpsError as error:
        print(error)
"""

INTRUDER = """
import sqlite3, sys

connection = sqlite3.connect(sys.argv[1], timeout=0)
try:
    connection.execute("BEGIN IMMEDIATE")
except sqlite3.OperationalError as error:
    print(error)
connection.close()
"""


def other_process(script, path):
    return subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, text=True, check=True
    ).stdout


def test_reading_during_a_run_does_not_let_a_second_writer_in(prefecture):
    begun, go_on = threading.Event(), threading.Event()

    def pause(done):
        if done > 0.02:
            begun.set()
            go_on.wait()

    with ThreadPoolExecutor() as pool:
        running = pool.submit(scenarios.run, prefecture.path, ["trend"], 200, 1, pause)
        running.add_done_callback(lambda _done: begun.set())
        try:
            begun.wait()
            before = prefecture.totals("new-town")
            said = other_process(SECOND_WRITER, prefecture.path)
        finally:
            go_on.set()
        running.result()
    assert prefecture.check() == [] and said.count("Another program is writing") == 2
    assert other_process(SECOND_WRITER, prefecture.path) == "written\n"
    assert prefecture.check() == [] and prefecture.totals("new-town").equals(before)
    assert "total_lo80" in prefecture.indicators("trend", "total") and len(prefecture.totals("second")) > 30


def named(file, suffix):
    """The same file under a name that an export accepts."""
    (link := file.with_name(f"link{suffix}")).symlink_to(file)
    return link


MISTAKES = {
    "import": lambda db, file: db.import_files(file),
    "roll": lambda db, file: db.roll(file),
    "scenario": lambda db, file: db.add_scenario("x", file),
    "schedule": lambda db, file: db.add_scenario("x", {"to": 2050, "schedules": str(file)}),
    "weights": lambda db, file: db.add_indicator("x", weights=file),
    "export": lambda db, file: db.export("low", named(file, ".csv"), overwrite=True),
    "workbook": lambda db, file: db.export_base(named(file, ".xlsx"), overwrite=True),
    "scenario export": lambda db, file: db.export_scenario("low", file, overwrite=True),
    "backup": lambda db, file: db.backup(file, overwrite=True),
}


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege, and its locks are not dropped")
@pytest.mark.parametrize("suffix", ["", "-shm", "-wal"])
def test_a_database_given_as_a_file_is_refused_and_stays_locked(china, prefecture, suffix):
    file = Path(f"{prefecture.path}{suffix}")
    with database.writing(prefecture.path) as db:
        db.execute("UPDATE scenarios SET note = 'kept'")
        for name, mistake in MISTAKES.items():
            with pytest.raises(pps.PpsError, match=r"is a database|is in use"):
                mistake(china, file)
            assert "locked" in other_process(INTRUDER, prefecture.path), name
            assert Path(f"{prefecture.path}-wal").exists(), name
        for look in (pps.open, lambda file: pps.trend(file, 2030)):
            with suppress(pps.PpsError):
                look(file)
        assert "locked" in other_process(INTRUDER, prefecture.path)
        assert Path(f"{prefecture.path}-wal").exists()
    assert prefecture.check() == [] and set(prefecture.scenarios().note) == {"kept"}


def test_a_failure_that_is_still_held_does_not_hold_the_file(china):
    with pytest.raises(ZeroDivisionError) as held, database.writing(china.path) as db:
        half_read = db.execute("SELECT * FROM yearly_totals")
        next(half_read)[2] / 0
    assert other_process(INTRUDER, china.path) == "" and not Path(f"{china.path}-wal").exists(), held

"""Real processes, killed or out of room in the middle of a change."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.invented import by_age

resource = pytest.importorskip("resource")

# Every change ends by writing to the log. With a tiny cache, its pages are on disk by then.
STOP_BEFORE_COMMIT = """
import sys
from pps.cli import main
from pps.store import log

def stop(db, *entry):
    db.execute("PRAGMA cache_size = 1")
    db.execute("CREATE TABLE spill AS SELECT zeroblob(3000000)")
    print("written", flush=True)
    sys.stdin.read()

log.add = stop
main()
"""


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


@pytest.fixture(params=["import", "run", "roll"])
def change(request, prefecture, csv):
    prefecture.add_scenario("new", {"to": 2200})
    return {
        "import": ["import", prefecture.path, csv(*(by_age(f"r{n}", 2025) for n in range(12)))],
        "run": ["run", prefecture.path, "new"],
        "roll": ["roll", prefecture.path, "--births", "13000", "--deaths", "15000", "--total", "1748000"],
    }[request.param]


def killed(arguments):
    with subprocess.Popen(
        [sys.executable, "-c", STOP_BEFORE_COMMIT, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"written\n"
        process.kill()
    assert process.returncode == -signal.SIGKILL


def test_a_killed_process_leaves_the_database_as_before(prefecture, change, cli):
    before = contents(prefecture.path)
    killed(change)
    assert prefecture.path.with_name(prefecture.path.name + "-wal").stat().st_size > 1_000_000
    assert prefecture.check() == [] and contents(prefecture.path) == before
    cli(*change)
    assert contents(prefecture.path) != before


def test_a_killed_first_import_leaves_no_database(tmp_path, csv, cli):
    arguments = ["import", tmp_path / "new.db", csv(by_age())]
    killed(arguments)
    assert not (tmp_path / "new.db").exists()
    assert list(tmp_path.glob(".*.draft"))
    cli(*arguments)
    assert not list(tmp_path.glob(".*"))


def test_a_full_disk_leaves_the_database_as_before(prefecture, change):
    def quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    before = contents(prefecture.path)
    done = subprocess.run(
        [sys.executable, "-m", "pps", *change], preexec_fn=quota, capture_output=True, text=True
    )
    assert done.returncode == 1 and "disk is full" in done.stderr and "Traceback" not in done.stderr
    assert prefecture.check() == [] and contents(prefecture.path) == before

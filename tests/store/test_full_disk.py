"""With no room left, everything can still be read, and copied to another disk."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pps
from tests.contents import tables
from tests.processes import command

resource = pytest.importorskip("resource")

CRASH = """
import os, sqlite3, sys

connection = sqlite3.connect(sys.argv[1], isolation_level=None)
connection.execute("UPDATE scenarios SET note = 'only in the log'")
os._exit(0)
"""

# The disk is this process's alone, and goes with it.
ON_A_FULL_DISK = """
mount -t tmpfs -o size=8m none full && cp *.db* full && rm -f full/*-shm || exit 77
cat /dev/zero > full/filler 2>/dev/null
export TMPDIR=$PWD/full SQLITE_TMPDIR=$PWD/full
db=full/$1
pps() { "$0" -m pps "$@"; }
pps scenario list $db && pps check $db || exit 1
pps backup $db out/copy.db && pps export $db $2 out/all.xlsx || exit 1
! pps scenario copy $db $2 more
"""


@pytest.fixture(params=["closed", "crashed", "format 2"])
def saved(request):
    """A database, and a scenario that has results."""
    if request.param == "format 2":
        return request.getfixturevalue("format_2"), "s"
    path = request.getfixturevalue("china").path
    if request.param == "crashed":
        subprocess.run([sys.executable, "-c", CRASH, path], check=True)
        assert Path(f"{path}-wal").stat().st_size
    return path, "low"


def test_reading_needs_no_room(saved):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    path, name = saved
    listing = command("scenario", "list", path, "--format", "csv", preexec_fn=no_room).stdout
    totals = command("show", path, name, "totals", "--format", "csv", preexec_fn=no_room).stdout
    db = pps.open(path)
    assert listing == db.scenarios().to_csv(index=False) and totals == db.totals(name).to_csv(index=False)


def test_a_backup_and_an_export_go_to_another_disk(saved, tmp_path):
    path, name = saved
    for folder in ("full", "out"):
        (tmp_path / folder).mkdir()
    apart = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*apart, "true"], capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here")
    done = subprocess.run(
        [*apart, "sh", "-c", ON_A_FULL_DISK, sys.executable, path.name, name],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    if done.returncode == 77:
        pytest.skip("a small disk cannot be mounted here")
    assert done.returncode == 0 and "disk is full" in done.stderr, done.stderr
    assert tables(tmp_path / "out/copy.db") == tables(path) and (tmp_path / "out/all.xlsx").exists()

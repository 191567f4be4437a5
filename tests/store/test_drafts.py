import subprocess
import sys

import pytest

from pps.store import drafts

WRITER = """
import sys
from pathlib import Path
from pps.store import drafts

with drafts.draft_of(Path(sys.argv[1])) as draft:
    (drafts.scratch_folder(draft) / "rows").write_text("half")
    print("begun", flush=True)
    sys.stdin.read()
"""


def hidden(folder):
    return sorted(file.name for file in folder.iterdir() if file.name.startswith("."))


@pytest.mark.parametrize("following", [["log"], ["run", "low"], ["export", "low", "out.csv"]])
def test_a_draft_stays_while_it_is_written_and_goes_once_its_writer_is_killed(
    china, tmp_path, cli, monkeypatch, following
):
    monkeypatch.chdir(tmp_path)
    with subprocess.Popen(
        [sys.executable, "-c", WRITER, "large.xlsx"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        assert process.stdout.readline() == "begun\n"
        files = hidden(tmp_path)
        china.scenarios()
        assert hidden(tmp_path) == files and len(files) == 3
        process.kill()
    cli(following[0], china.path, *following[1:])
    assert hidden(tmp_path) == []


def test_another_threads_draft_and_a_users_own_files_stay(china, tmp_path):
    for name in (
        ".notes.draft",
        "plan.0123abcd.draft",
        ".old.db.0123abcd.draft",
        ".old.db.0123abcd.draft-wal",
    ):
        (tmp_path / name).write_text("text")
    with drafts.draft_of(tmp_path / ("县" * 80 + ".csv")) as draft:
        china.scenarios()
        assert draft.exists()
    assert hidden(tmp_path) == [".notes.draft"] and (tmp_path / "plan.0123abcd.draft").exists()

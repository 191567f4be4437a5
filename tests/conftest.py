import functools
import gc
import itertools
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import settings

import pps
from pps import i18n

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
os.environ["LC_ALL"] = "C.UTF-8"

# With pandas and Textual loaded, frequent collections take a good part of the suite's time.
gc.set_threshold(100_000, 50, 100)

REFERENCE = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(autouse=True)
def english():
    i18n.set_language("en")
    yield
    i18n.set_language("en")


@pytest.fixture(scope="session")
def reference():
    if not REFERENCE.is_dir():
        pytest.skip("the reference data is not in ../shared/data")
    return REFERENCE


@pytest.fixture
def csv(tmp_path):
    """Writes tables, or text, to a new file."""
    numbers = itertools.count()

    def write(*tables, suffix=".csv"):
        path = tmp_path / f"table-{next(numbers)}{suffix}"
        text = tables[0] if isinstance(tables[0], str) else pd.concat(tables).to_csv(index=False)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def db(tmp_path):
    return pps.open(tmp_path / "test.db", create=True)


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    """Each sample's path, built once. Tests that change one use `china` or `prefecture`."""
    folder = tmp_path_factory.mktemp("samples")

    @functools.cache
    def path(name):
        from pps.tasks import database

        database.build_sample(folder / f"{name}.db", name)
        return folder / f"{name}.db"

    return path


@pytest.fixture
def china(samples, tmp_path):
    return pps.open(shutil.copy(samples("china"), tmp_path))


@pytest.fixture
def prefecture(samples, tmp_path):
    return pps.open(shutil.copy(samples("prefecture"), tmp_path))


@pytest.fixture
def cli():
    """Runs a command, and fails unless it exits with `code` and without a traceback."""
    from pps.cli.app import app

    def run(*arguments, code=0):
        result = CliRunner().invoke(
            app, [str(one) for one in arguments], prog_name="pps", catch_exceptions=False
        )
        assert result.exit_code == code, result.output
        return result

    return run

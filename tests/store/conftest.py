import gzip
from pathlib import Path

import pytest


@pytest.fixture
def format_2(tmp_path):
    """A database of invented figures, as version 0.1.0 saved it."""
    (path := tmp_path / "old.db").write_bytes(
        gzip.decompress(Path(__file__).with_name("format-2.db.gz").read_bytes())
    )
    return path

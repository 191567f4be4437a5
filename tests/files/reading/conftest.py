import pytest

from pps.files.reading import read_file
from pps.options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file."""

    def run(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, ReadOptions(**options))

    return run

import pytest

from tests.invented import by_age


@pytest.fixture
def town(db, csv):
    db.import_files(csv(by_age()))
    db.add_scenario("s", {"to": 2030})
    db.run("s")
    return db

from datetime import date

import openpyxl
import pytest

import pps
from pps.tasks import base

YEAR = date.today().year - 1
pytestmark = pytest.mark.parametrize("language", ["en", "zh"])


@pytest.fixture
def blank(cli, tmp_path, language):
    def write(*flags):
        cli("--lang", language, "template", tmp_path / "blank.xlsx", *flags)
        return openpyxl.load_workbook(tmp_path / "blank.xlsx")

    return write


def imported(book, db):
    book.save(db.path.with_name("filled.xlsx"))
    db.import_files(db.path.with_name("filled.xlsx"))


@pytest.mark.parametrize(("flags", "ages"), [((), 101), (("--groups",), 22)])
def test_the_population_alone_imports(blank, db, flags, ages):
    book = blank(*flags)
    for number, row in enumerate(book.worksheets[1].iter_rows(min_row=2)):
        row[4].value = 1000 if number < ages else 900
    imported(book, db)
    base = db.base()
    assert base.groupby("sex").population.sum().to_dict() == pytest.approx(
        {"male": 1000 * ages, "female": 900 * ages}
    )
    assert (set(base.year), base.age.max()) == ({YEAR}, 100)


def test_every_sheet_filled_in_imports(blank, db):
    book = blank()
    _guide, ages, totals, regions, moves = book.worksheets
    keys = [row[1:4] for row in ages.iter_rows(min_row=2, values_only=True)]
    ages.delete_rows(2, len(keys))
    for code in ("0101", "0102"):
        for number, key in enumerate(keys):
            ages.append([code, *key, 1000, 10, 50 if 121 <= number < 141 else None, -2])
    totals.append(["01", YEAR - 1, 1900, 4000, 406000, 203000])
    for row in (["01", "某市", None], ["0101", "东县", "01"], ["0102", "西县", "01"]):
        regions.append(row)
    moves.append(["0101", "0102", YEAR, 300])
    imported(book, db)
    sums = db.base(region="某市")[["population", "deaths", "births", "net_migration"]].sum()
    assert sums.tolist() == pytest.approx([404000, 4040, 2000, -808])
    assert db.moves().values.tolist() == [["0101", "0102", YEAR, pytest.approx(300)]]
    past = base.past_indicators(db.path, ["total", "male", "births", "deaths"]).frame
    assert past.iloc[0].tolist() == ["01", YEAR - 1, 406000, 203000, 1900, 4000]


def test_one_left_empty_is_refused(blank, db):
    with pytest.raises(pps.PpsError):
        imported(blank(), db)

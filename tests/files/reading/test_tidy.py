"""The tidy tables, and what is refused in them. All numbers are invented."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pps.errors import PpsError
from pps.files.reading import read_rows
from pps.files.tables import OPEN
from pps.options import ReadOptions
from tests.files.reading.samples import PEOPLE, TIDY, cells, long, parents, text, warnings, workbook


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TIDY.replace("2417", "-2417"), "row 3, column C: the number is negative"),
        (TIDY.replace("2417", "24l7"), "row 3, column C: “24l7” is not a number"),
        (TIDY.replace("42119", "many"), "row 11, column C: “many” is not a number"),
        (TIDY.replace("2417", ""), "row 3, column C: age 1 is missing"),
        (TIDY.replace("42119", ""), "column C: age 15 is missing"),
        (TIDY.replace("male,1-4,2417\n", ""), "row 3, column C: age 1 is missing"),
        (TIDY.replace("female,15+,42119\n", ""), "row 10, column C: age 15 is missing"),
        (TIDY + "male,0,613\n", "row 12, column C: age 0 is given twice"),
        (TIDY + "male,3-7,613\n", "row 12, column C: this age group overlaps"),
        (TIDY.replace("male,5-9,3109", "male,five,3109"), "row 4, column B: “five” is not an age"),
        (TIDY.replace("male,5-9,3109", "mael,5-9,3109"), "row 4, column A: “mael” is not a sex"),
        ("age,population,male\n0,10,5\n1,10,11\n", "row 3, column C: there are more males"),
        ("year,total,male\n2020,10,11\n", "row 2, column C: there are more males"),
        ("year,total\n2020,10\n2020,10\n", "row 3, column B: year 2020 is given twice"),
        ("year,total\n2020,10\n20211,10\n", "row 3, column A: “20211” is not a year"),
        ("sex,age,death_probability\nmale,0,1.5\n", "row 2, column C: a probability"),
        ("age,population\n0,10\n1,10\n", "not split by sex"),
        ("sex,age,population\n", "no table"),
    ],
)
def test_bad_input_names_its_cell(read, table, message):
    with pytest.raises(PpsError, match=message):
        read(table)


def test_a_misspelt_column_is_a_warning(read):
    assert "--column D=deaths" in warnings(
        read(text("sex,age,population,deahts", *([*row, 1] for row in long())))
    )


def test_options_label_only_what_the_file_does_not(read):
    assert cells(read(TIDY, year=2020, region="甲"), year=2020, region="甲") == PEOPLE
    table = text(
        "region,year,sex,age,population", *([code, 2010, *row] for code in ("007", "'=A") for row in long())
    )
    reading = read(table, year=2020, region="elsewhere")
    assert cells(reading, year=2010, region="007") == cells(reading, region="=A") == PEOPLE


def test_female_share(read):
    reading = read("age,population,female_share\n0,100,0.25\n1,80,0.5\n")
    assert reading.paper_layout
    assert cells(reading) == {
        ("male", 0, 0): 75,
        ("female", 0, 0): 25,
        ("male", 1, 1): 40,
        ("female", 1, 1): 40,
    }


def test_a_workbook_of_all_four_tables_in_chinese(read):
    book = workbook(
        分年龄=[
            ["地区", "年份", "性别", "年龄", "人口", "死亡人数"],
            *(["01", 2020, *row] for row in long(sexes="男女")),
        ],
        合计=[
            ["年份", "出生人数", "死亡人数", "净迁移", "总人口", "男性人口"],
            [2021, 9, 8, -7, 600, 310],
            [2020, 1, 2, 3, 606, 300],
        ],
        地区=[["地区代码", "名称", "上级"], ["00", "某市"], ["01", "某县", "00"]],
        迁移=[["迁出地", "迁入地", "年份", "迁移人数"], ["01", "境外", 2020, 5]],
    )
    reading = read(book, "table.xlsx")
    assert cells(reading, region="01", year=2020) == PEOPLE
    assert reading.totals.set_index("year").loc[2021].to_dict() == {
        "region": "",
        "total": 600,
        "male": 310,
        "births": 9,
        "deaths": 8,
        "net_migration": -7,
    }
    assert parents(reading) == {"00": "", "01": "00"}
    assert reading.moves.to_numpy().tolist() == [["01", "outside", 2020, "both", 0, OPEN, 5]]
    assert not warnings(reading)


def test_a_table_of_regions_without_numbers(read):
    assert parents(read("region,name,parent\nall,All,\nnorth,North,all\n")) == {"all": "", "north": "all"}


def test_weights_may_cover_some_ages(read):
    assert cells(read("sex,age,weight\nboth,6-11,0.9\n"), "weight") == {("both", 6, 11): 0.9}


@given(st.data())
def test_any_numbers_in_any_order_come_back_exactly(data):
    numbers = st.floats(0, 1e10) | st.integers(0, 3000)
    values = data.draw(st.lists(numbers, min_size=4, max_size=24))
    wanted = {
        (("male", "female")[i % 2], i // 2, i // 2): one
        for i, one in enumerate(values[: len(values) // 2 * 2])
    }
    rows = data.draw(
        st.permutations([[sex, str(age), repr(one), "2020"] for (sex, age, _), one in wanted.items()])
    )
    order = data.draw(st.permutations(range(4)))
    table = [[row[index] for index in order] for row in [["sex", "age", "population", "year"], *rows]]
    assert cells(read_rows(table, "typed", ReadOptions(decimal="point")), year=2020) == wanted


@given(
    st.lists(
        st.lists(
            st.sampled_from(
                [
                    "",
                    "age",
                    "sex",
                    "year",
                    "region",
                    "male",
                    "female",
                    "total",
                    "population",
                    "births",
                    "origin",
                    "name",
                    "0",
                    "1",
                    "1+",
                    "2020",
                    "5.5",
                    "-",
                    "甲",
                ]
            ),
            min_size=3,
            max_size=4,
        ),
        max_size=5,
    ),
    st.sampled_from([["age", "male", "female"], ["year", "total"], ["sex", "age", "births"], []]),
)
def test_any_cells_are_read_or_refused(rows, heading):
    try:
        reading = read_rows([heading, *rows], "typed")
    except PpsError as error:
        assert "typed" in str(error)
    else:
        assert not reading.ages.duplicated(["region", "year", "sex", "age"]).any()

"""What each format's specification allows, on the same invented population."""

import io
import json
import quopri
import struct
import zipfile
import zlib

import dbf
import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument
from odf import table as odf_table

from pps.errors import PpsError
from pps.files.reading import read_file
from tests.files.reading.samples import (
    AGES,
    FEMALE,
    MALE,
    PEOPLE,
    TIDY,
    cells,
    long,
    parents,
    text,
    times,
    warnings,
    wide,
    workbook,
)

NUMBERS = MALE + FEMALE


def px(keywords="", stub='"sex"', values=NUMBERS, sexes='"men","women"'):
    ages = ",".join(f'"{age}"' for age in AGES)
    head = f'CHARSET="ANSI";\n{keywords}\nTITLE="Population";STUB={stub};HEADING="age";'
    return f'{head}VALUES("sex")={sexes};VALUES("age")={ages};\nDATA=\n{" ".join(map(str, values))};'


@pytest.mark.parametrize("unit", ["1000 persons", "1,000 persons", "x 1 000", "1000人", "1000", "thousands"])
def test_px_units(read, unit):
    assert cells(read(px(f'UNITS="{unit}";', values=[f"{n / 1000:.3f}" for n in NUMBERS]))) == PEOPLE


def test_a_thousand_in_a_title_is_not_always_its_unit(read):
    assert cells(read(text("Population of villages of 1000 people", "age,male,female", *wide()))) == PEOPLE
    assert cells(read(text("人口 单位：1000人", "年龄,男,女", *wide()))) == times(1000)


@pytest.mark.parametrize(
    "years", ['TLIST(A1),"2019","2020"', 'TLIST(A1, "2019"-"2020")', 'TLIST(A1,"2019-2020")']
)
@pytest.mark.parametrize("dots", range(1, 7))
def test_px_times_notes_and_dots(read, years, dots):
    keywords = f'NOTE="See DATA=census; and more";DATASYMBOL1="?";TIMEVAL("vuosi")={years};'
    reading = read(px(keywords, '"vuosi","sex"', [f'"{"." * dots}"'] * 10 + NUMBERS))
    assert cells(reading, year=2020) == PEOPLE and set(reading.ages.year) == {2020}


@pytest.mark.parametrize("saved", ["cp1251", "utf-8"])
def test_px_code_page(read, saved):
    content = px('CODEPAGE="windows-1251";VALUES("region")="Выдуманск";', '"region","sex"')
    assert cells(read(content.encode(saved)), region="Выдуманск") == PEOPLE


def test_px_codes_and_elimination(read):
    keywords = (
        'VALUES("region")="Land","Ford","Ford";CODES("region")="00","01","02";ELIMINATION("sex")="kaikki";'
    )
    both = [*(m + f for m, f in zip(MALE, FEMALE, strict=True)), *NUMBERS]
    values = [factor * one for factor in (3, 1, 2) for one in both]
    reading = read(px(keywords, '"region","sex"', values, '"kaikki","men","women"'))
    assert parents(reading) == {"00": "", "01": "00", "02": "00"} and cells(reading, region="02") == times(2)


def dataset(values=NUMBERS, **more):
    axes = more | {"sex": {"index": ["male", "female"]}, "age": {"index": AGES}}
    dimensions = {key: {"category": category} for key, category in axes.items()}
    return {
        "class": "dataset",
        "label": "Population",
        "id": [*axes],
        "dimension": dimensions,
        "value": values,
    }


@pytest.mark.parametrize("power", [0, 1, 2, 3, 5, -1])
@pytest.mark.parametrize("kind", [int, str])
def test_json_stat_multipliers(read, power, kind):
    measure = {"label": {"p": "Population"}, "unit": {"p": {"label": "persons", "multiplier": kind(power)}}}
    assert cells(read(json.dumps(dataset([*map(kind, NUMBERS)], measure=measure)))) == pytest.approx(
        times(10**power)
    )


def test_json_stat_ids_and_collections(read):
    twins = dataset(NUMBERS + [2 * n for n in NUMBERS], region={"label": {"A1": "Ford", "B1": "Ford"}})
    inner = {"class": "collection", "link": {"item": [twins]}}
    items = [inner, {"class": "dataset", "href": "elsewhere.json", "label": "Linked"}]
    reading = read(json.dumps({"class": "collection", "link": {"item": items}}))
    assert cells(reading, region="B1") == times(2) and "Linked" in warnings(reading)


def page(before="", caption="", after="", mark=""):
    rows = "".join(f"<tr><td>{age}<td>{m}{mark}</td><td>{f}</td></tr>" for age, m, f in wide())
    return f"<html><body>{before}<table>{caption}<tr><th>年龄<th>男<th>女</tr>{rows}</table>{after}</html>"


@pytest.mark.parametrize(
    "around",
    [
        {"caption": "<caption>2020年人口<br>（万人）</caption>"},
        {"before": "<a>首页</a><p>更新于 2023</p><h1>2020年人口</h1><p>单位：万人</p>"},
        {"caption": "<caption>2020年人口</caption>", "after": "<p>单位：万人</p><p>© 2023</p>"},
    ],
)
def test_a_page_gives_its_titles_and_units(read, around):
    assert cells(read(page(**around), "table.xls"), year=2020) == times(10_000)


@pytest.mark.parametrize("side", ["before", "after"])
def test_a_sentence_beside_a_table_does_not_give_its_unit(read, side):
    assert cells(read(page(**{side: "<p>全市常住人口10.1万人。</p>"}), "table.xls")) == PEOPLE


@pytest.mark.parametrize("mark", ["<sup>1</sup>", '<span style="vertical-align: super">2)</span>'])
def test_a_footnote_mark_is_no_digit(read, mark):
    assert cells(read(page(mark=mark), "table.xls")) == PEOPLE


def test_a_web_archive(read):
    head = (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="B"\n\n--B\nContent-Type: text/html; '
    )
    head += 'charset="big5"\nContent-Transfer-Encoding: quoted-printable\n\n'
    body = quopri.encodestring(page().replace("龄", "齡").encode("big5"))
    assert cells(read(head.encode() + body + b"\n--B--", "table.xls")) == PEOPLE


HEAD = ["sex", "age", "population", "死亡率(%)"]


def excel_xml():
    def cell(value, more=""):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'

    space, rate = (
        '"urn:schemas-microsoft-com:office:spreadsheet"',
        cell(0.0005, 'ss:Index="5" ss:StyleID="p"'),
    )
    rows = [cell(HEAD[0]) + cell(HEAD[1]) + cell(HEAD[2], 'ss:MergeAcross="1"') + cell(HEAD[3])]
    rows += ["".join(map(cell, row)) + rate for row in long()]
    return (
        f'<?xml version="1.0"?><Workbook xmlns={space} xmlns:ss={space}><Styles><Style ss:ID="p">'
        '<NumberFormat ss:Format="Percent"/></Style></Styles><Worksheet ss:Name="One"><Table>'
        f"{''.join(f'<Row>{row}</Row>' for row in rows)}</Table></Worksheet></Workbook>"
    )


def xlsx(form, value):
    book, file = (
        openpyxl.load_workbook(io.BytesIO(workbook(one=[HEAD, *([*r, value] for r in long())]))),
        io.BytesIO(),
    )
    for cell in book.active["D"]:
        cell.number_format = form
    book.save(file)
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, styles = book.add_sheet("one"), [xlwt.easyxf()] * 3 + [xlwt.easyxf(num_format_str="0.000%")]
    for row, values in enumerate([HEAD, *([*row, 0.0005] for row in long())]):
        for column, value in enumerate(values):
            sheet.write(row, column, value, styles[column])
    book.save(file)
    return file.getvalue()


def ods():
    book, sheet, file = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="one"), io.BytesIO()
    for values in [HEAD, *long()]:
        sheet.addElement(row := odf_table.TableRow())
        for value in values:
            row.addElement(odf_table.TableCell(valuetype="string", stringvalue=str(value)))
        if values is not HEAD:
            row.addElement(odf_table.TableCell(valuetype="percentage", value=0.0005))
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        excel_xml,
        xls,
        ods,
        lambda: xlsx("0.00%", 0.0005),
        lambda: xlsx('0.00"%"', 0.05),
        lambda: xlsx("0.0", 0.05),
    ],
)
def test_a_per_cent_is_divided_once(read, content):
    reading = read(content(), "table.xls")
    assert cells(reading) == PEOPLE and list(cells(reading, "death_rate").values()) == pytest.approx(
        [0.0005] * 10
    )


@pytest.mark.parametrize("worked", [None, 0, 7])
def test_formulas_without_values_are_named(read, worked):
    rows, file = (
        [["sex", "age", "population", "net_migration"], *([*row, "=C2/100"] for row in long())],
        io.BytesIO(),
    )
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet("one")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
            if number:
                sheet.write_formula(number, 3, row[3], None, worked)
    reading = read(workbook(one=rows) if worked is None else file.getvalue(), "table.xlsx")
    assert ("no values: 10, first at one!D2" in warnings(reading)) == (not worked)


def test_a_stray_cell_is_skipped_and_named(read):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook(one=[HEAD[:3], *long()]))), io.BytesIO()
    book.active["XFD1048576"] = 1
    book.save(file)
    reading = read(file.getvalue(), "table.xlsx")
    assert cells(reading) == PEOPLE and "one!XFD1048576" in warnings(reading)


def test_an_archives_member_has_the_name_that_was_added_in_utf8(read):
    member, name, file = zipfile.ZipInfo("old.et"), "2020年人口.et".encode(), io.BytesIO()
    member.extra = struct.pack("<HHBI", 0x7075, 5 + len(name), 1, zlib.crc32(b"old.et")) + name
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(member, workbook(one=[["年龄", "男", "女"], *wide()]))
    assert cells(read(file.getvalue(), "table.zip"), year=2020) == PEOPLE


def test_dbase_ii(read):
    fields = b"".join(
        struct.pack("<11scB3x", name.encode("gbk"), kind, 6)
        for name, kind in (("年龄", b"C"), ("男", b"N"), ("女", b"N"))
    )
    records = [
        f"{flag}{age:6}{m:>6}{f:>6}"
        for flag, (age, m, f) in [("*", ("0", 9, 9)), *((" ", r) for r in wide())]
    ]
    content = struct.pack("<BH3xH", 2, 6, 19) + (fields + b"\r").ljust(513, b"\0") + "".join(records).encode()
    assert cells(read(content + b"\x1a", "old.dbf")) == PEOPLE
    with pytest.raises(PpsError, match="damaged"):
        read(content[:-5], "old.dbf")


def test_foxpros_numbers_and_nulls(tmp_path):
    fields = "YEAR I; AGE C(5); MALE B; FEMALE Y; DEATHS I NULL"
    with dbf.Table(str(tmp_path / "fox.dbf"), fields, dbf_type="vfp") as table:
        for row in wide(number=int):
            table.append((2020, *row, dbf.Null))
    reading = read_file(tmp_path / "fox.dbf")
    assert cells(reading, year=2020) == PEOPLE and "deaths" not in reading.ages.dropna(axis=1, how="all")


def test_a_few_chinese_characters_are_not_taken_for_accents(read):
    assert cells(read(TIDY.replace("1-4", "1月4日").encode("gbk"))) == PEOPLE

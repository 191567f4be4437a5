"""What sites hand out under the name .xls: a web page, a web archive, or Excel 2003's XML."""

import email
import re
from collections.abc import Callable, Iterator
from html.parser import HTMLParser
from xml.etree import ElementTree

from pps.files.reading.formats.sheet import Sheet, cell_text, check_cells, in_per_cent
from pps.files.reading.vocabulary.labels import understand
from pps.files.reading.vocabulary.words import pattern
from pps.text import fold

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_BLOCKS = ("p", "div", "br", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "table", "li")
_UNSEEN = ("sup", "script", "style", "title", "select", "a")


def is_archive(data: bytes) -> bool:
    head = re.split(rb"\r?\n\r?\n", data[:2000], maxsplit=1)[0]
    return bool(re.search(rb"(?im)^content-type: *multipart/related", head))


def archived_pages(data: bytes) -> Iterator[tuple[bytes, str | None]]:
    """Those with a table, and the encoding that each states."""
    for part in email.message_from_bytes(data).walk():
        page = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(page, bytes) and b"<table" in page.lower():
            yield page, part.get_content_charset()


def is_excel_xml(text: str) -> bool:
    return bool(re.search(r"<(?:\w+:)?Workbook\b[^>]*office:spreadsheet", text[:5000]))


def excel_xml_sheets(text: str, name: str, source: str) -> list[Sheet]:
    # It has no use for entities, which could be made to fill the memory.
    if "<!DOCTYPE" in text:
        raise ValueError("not Excel's XML")
    book, sheets = ElementTree.fromstring(text.lstrip()), []
    per_cent = {
        style.get(f"{_EXCEL}ID")
        for style in book.iter(f"{_EXCEL}Style")
        for form in style.iter(f"{_EXCEL}NumberFormat")
        if in_per_cent(form.get(f"{_EXCEL}Format", "").replace("Percent", "%"))
    }
    for sheet in book.iter(f"{_EXCEL}Worksheet"):
        rows: list[list[str]] = []
        for row in sheet.iter(f"{_EXCEL}Row"):
            check_cells(line := int(row.get(f"{_EXCEL}Index", len(rows) + 1)), source)
            rows += [[] for _ in range(line - len(rows))]
            for cell in row.iterfind(f"{_EXCEL}Cell"):
                column = int(cell.get(f"{_EXCEL}Index", len(rows[-1]) + 1))
                merged = int(cell.get(f"{_EXCEL}MergeAcross", 0))
                check_cells(line * (column + merged), source)
                own = _excel_cell(cell.find(f"{_EXCEL}Data"), cell.get(f"{_EXCEL}StyleID") in per_cent)
                rows[-1] += [*[""] * (column - 1 - len(rows[-1])), own, *[""] * merged]
        sheets.append(Sheet(f"{name} {sheet.get(f'{_EXCEL}Name', '')}".strip(), rows))
    return sheets


def _excel_cell(data: ElementTree.Element | None, per_cent: bool) -> str:
    if data is None:
        return ""
    for mark in data.iterfind(".//{*}Sup"):
        mark.text = ""
    text, kind = "".join(data.itertext()), data.get(f"{_EXCEL}Type")
    if kind == "Number" and text.strip():
        return cell_text(float(text), per_cent)
    return text.partition("T")[0] if kind == "DateTime" else text


def web_sheet(text: str, name: str) -> Sheet:
    return Sheet(name, _Page(text).rows)


def _states_unit(line: str) -> bool:
    return len(line) < 40 and bool(understand(line).units and re.search(pattern("unit_note"), fold(line)))


def _is_about_the_table(line: str) -> bool:
    """A title has no figure but a year. The 万 of “常住人口98万人” is not the table's."""
    figures = re.search(r"\d", re.sub(r"(?:19|20)\d\d(?! ?[万亿千])|^\D{0,6}\d+-\d+", "", fold(line)))
    return _states_unit(line) or (len(line) < 120 and bool(understand(line).measures) and not figures)


class _Page(HTMLParser):
    """A raised footnote mark is left out, since it would read as a digit."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._lines = [""]
        self._covered: set[tuple[int, int]] = set()
        self._in_cell = False
        self._unseen: str | None = None
        self._caption = False
        self.feed(text)
        self._add_lines(_states_unit)

    def _add_lines(self, wanted: Callable[[str], bool]) -> None:
        """Text outside the cells, as rows of its own. Most of a page's says nothing of its table."""
        lines = [" ".join(line.split()) for line in self._lines]
        self.rows += [[line] for line in [line for line in lines if line][-3:] if wanted(line)]
        self._lines = [""]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        named = dict(attrs)
        raised = re.search(r"vertical-align: *super", named.get("style") or "")
        self._caption |= tag == "caption"
        if tag == "tr":
            if any(line.strip() for line in self._lines):
                self._add_lines(_is_about_the_table)
            self.rows.append([])
            self._in_cell, self._unseen = False, None
        elif tag in ("td", "th") and self.rows:
            row, line = self.rows[-1], len(self.rows)
            while (line, len(row)) in self._covered:
                row.append("")
            down, across = (min(int(named.get(key) or 1), 300) for key in ("rowspan", "colspan"))
            self._covered |= {(line + i, len(row) + j) for i in range(down) for j in range(across) if i or j}
            row.append("")
            self._in_cell, self._unseen = True, None
        elif not self._unseen and (raised or (tag in _UNSEEN and not (tag == "a" and self._in_cell))):
            self._unseen = tag
        elif tag in _BLOCKS:
            self._lines += [""] * (tag == "caption" or not self._caption)
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "table")
        if tag == "caption":
            caption = " ".join(self._lines.pop().split())
            self._add_lines(_is_about_the_table)
            self.rows.append([caption])
            self._caption = False
        if tag == self._unseen:
            self._unseen = None

    def handle_data(self, data: str) -> None:
        if self._unseen:
            return
        if self._in_cell:
            self.rows[-1][-1] += data
        else:
            self._lines[-1] += data

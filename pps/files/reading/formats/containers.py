"""A file as sheets, known by its contents whatever its name ends in."""

import gzip
import io
import re
import struct
import tempfile
import zipfile
from html.parser import HTMLParser
from pathlib import Path, PurePosixPath

from pps import limits
from pps.errors import Note, PpsError
from pps.files.opening import read_bytes, too_large
from pps.files.reading.formats.cubes import cell_text, json_sheets, px_sheet
from pps.files.reading.formats.encodings import encoding_of, unreadable
from pps.files.reading.formats.sheet import Sheet, check_cells
from pps.files.reading.formats.text import text_sheet
from pps.i18n import _

_TABLES = {
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".prn",
    ".xlsx",
    ".xls",
    ".ods",
    ".dbf",
    ".px",
    ".json",
    ".gz",
    ".zip",
}
_DEEPEST_ARCHIVE = 3


def sheets_of(path: Path, encoding: str | None, notes: list[Note]) -> list[Sheet]:
    data = read_bytes(path)
    try:
        return _Opener(path.name, encoding, notes).open(data, "", 0)
    except (PpsError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if "Cell limit exceeded" in str(error):
            raise PpsError(
                _(
                    "{file} spans more than {limit} cells. "
                    "Delete stray cells far from the table, or split it.",
                    file=path.name,
                    limit=limits.TABLE_CELLS,
                )
            ) from error
        # Each format's parser fails in its own way on a damaged file, calamine by a Rust panic.
        raise unreadable(path.name) from error


class _Opener:
    def __init__(self, source: str, encoding: str | None, notes: list[Note]) -> None:
        self.source, self.encoding, self.notes, self.unpacked = source, encoding, notes, 0

    def open(self, data: bytes, name: str, depth: int) -> list[Sheet]:
        if depth > _DEEPEST_ARCHIVE:
            raise unreadable(self.source)
        if data.startswith(b"\x1f\x8b"):
            # Measured before it is kept, since the size that it states may be false.
            with gzip.open(io.BytesIO(data)) as file:
                while part := file.read(2**16):
                    self._count(len(part))
                file.rewind()
                return self.open(file.read(), name, depth + 1)
        if data.startswith(b"PK\x03\x04"):
            return self._zip(data, name, depth)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            return self._workbook(data, name)
        if len(data) > 64 and data[0] in (0x03, 0x30, 0x83, 0x8B, 0xF5) and data[2] <= 12:
            return [self._dbase(data, name)]
        text = data.decode(self._encoding(data)).lstrip("\ufeff")
        if re.search(r"[\0-\x08]", text[:100_000].rstrip("\0")):
            raise unreadable(self.source)
        if re.match(r"\s*(?:\{|\[\s*\{)", text):
            return json_sheets(text, name, self.source)
        if re.match(r"\s*[A-Z-]+\s*=", text) and re.search(r"VALUES\s*\(", text):
            return [px_sheet(text, name, self.source)]
        if text.lstrip().startswith("<") and re.search("<table", text, re.I):
            return [Sheet(name, _WebTable(text).rows)]
        return [text_sheet(text, name, self.source)]

    def _count(self, size: int) -> None:
        self.unpacked += size
        if self.unpacked > limits.UNPACKED_BYTES:
            raise too_large(self.source, limits.UNPACKED_BYTES)

    def _encoding(self, data: bytes) -> str:
        name = encoding_of(data, self.source, self.encoding)
        if not self.encoding and not name.startswith("utf"):
            self.notes.append(Note(_("The text was read as {name} (--encoding).", name=name)))
        return name

    def _zip(self, data: bytes, name: str, depth: int) -> list[Sheet]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._count(sum(member.file_size for member in archive.infolist()))
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return self._workbook(data, name)
            sheets = []
            for member in archive.infolist():
                # Chinese Windows writes members' names in its own code page, unmarked.
                marked = member.flag_bits & 0x800
                full = (
                    member.filename
                    if marked
                    else member.filename.encode("cp437").decode("gb18030", "replace")
                )
                path = PurePosixPath(full)
                if path.suffix.lower() in _TABLES and not path.name.startswith((".", "~$")):
                    sheets += self.open(archive.read(member), path.name, depth + 1)
                elif not member.is_dir():
                    self.notes.append(Note(_("Skipped, with no table to read: {names}.", names=path.name)))
            return sheets

    def _workbook(self, data: bytes, name: str) -> list[Sheet]:
        from python_calamine import CalamineWorkbook

        book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
        for title in book.sheet_names:
            sheet = book.get_sheet_by_name(title)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            check_cells(cells, self.source)
            values = sheet.to_python(skip_empty_area=False) if sheet.end else []
            sheets.append(Sheet(f"{name} {title}".strip(), [list(map(cell_text, row)) for row in values]))
        return sheets

    def _dbase(self, data: bytes, name: str) -> Sheet:
        from dbfread import DBF

        count, start, length = struct.unpack_from("<IHH", data, 4)
        if start + count * length > len(data):
            raise unreadable(self.source)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "table.dbf"
            path.write_bytes(data)
            table = DBF(path, encoding="latin-1", raw=True, ignore_missing_memofile=True, recfactory=list)
            rows = [[field.encode("latin-1") for field in table.field_names]]
            rows += [[(value or b"").strip(b"\0 ") for _field, value in record] for record in table]
        encoding = self._encoding(b"\n".join(b",".join(row) for row in rows))
        return Sheet(name, [[cell.decode(encoding) for cell in row] for row in rows], separator=",")


class _WebTable(HTMLParser):
    """Some sites hand out a web page's table under the name .xls."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._covered: set[tuple[int, int]] = set()
        self._in_cell = False
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._in_cell = False
        elif tag in ("td", "th") and self.rows:
            row, line = self.rows[-1], len(self.rows)
            while (line, len(row)) in self._covered:
                row.append("")
            down, across = (min(int(dict(attrs).get(key) or 1), 300) for key in ("rowspan", "colspan"))
            self._covered |= {(line + i, len(row) + j) for i in range(down) for j in range(across) if i or j}
            row.append("")
            self._in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "table")

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self.rows[-1][-1] += data

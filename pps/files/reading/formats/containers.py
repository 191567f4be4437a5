"""A file as sheets, known by its contents whatever its name ends in."""

import gzip
import io
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath

from pps import limits
from pps.errors import Note, PpsError
from pps.files.opening import read_bytes, too_large
from pps.files.reading.formats import markup, pc_axis
from pps.files.reading.formats.dbase import dbase_sheet, is_dbase
from pps.files.reading.formats.encodings import encoding_of, unreadable
from pps.files.reading.formats.json_stat import json_sheets
from pps.files.reading.formats.sheet import Sheet
from pps.files.reading.formats.text import text_sheet
from pps.files.reading.formats.workbooks import workbook_sheets
from pps.i18n import _

_TABLES = {
    *(".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xlsb", ".xls", ".et", ".ods"),
    *(".dbf", ".px", ".json", ".mht", ".mhtml", ".gz", ".zip"),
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
            return workbook_sheets(data, name, self.source, self.notes)
        if is_dbase(data):
            return [dbase_sheet(data, name, self._encoding)]
        if markup.is_archive(data):
            pages = [self._decoded(*page) for page in markup.archived_pages(data)]
            numbers = range(1, len(pages) + 1) if len(pages) > 1 else [""] * len(pages)
            return [
                markup.web_sheet(page, f"{name} {n}".strip()) for page, n in zip(pages, numbers, strict=True)
            ]
        return self._text(self._decoded(data, pc_axis.code_page(data)), name)

    def _decoded(self, data: bytes, stated: str | None) -> str:
        """In the encoding that the file states, where that can be right and the user names none."""
        if stated and not self.encoding:
            with suppress(UnicodeError, LookupError):
                return data.decode(stated).lstrip("\ufeff")
        return data.decode(self._encoding(data)).lstrip("\ufeff")

    def _text(self, text: str, name: str) -> list[Sheet]:
        if re.search(r"[\0-\x08]", text[:100_000].rstrip("\0")):
            raise unreadable(self.source)
        if re.match(r"\s*(?:\{|\[\s*\{)", text):
            return json_sheets(text, name, self.source, self.notes)
        if pc_axis.is_px(text):
            return [pc_axis.px_sheet(text, name, self.source)]
        if markup.is_excel_xml(text):
            return markup.excel_xml_sheets(text, name, self.source)
        if text.lstrip().startswith("<") and re.search("<table", text, re.I):
            return [markup.web_sheet(text, name)]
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
                return workbook_sheets(data, name, self.source, self.notes)
            sheets = []
            for member in archive.infolist():
                path = PurePosixPath(_member_name(member))
                if path.suffix.lower() in _TABLES and not path.name.startswith((".", "~$")):
                    sheets += self.open(archive.read(member), path.name, depth + 1)
                elif not member.is_dir():
                    self.notes.append(Note(_("Skipped, with no table to read: {names}.", names=path.name)))
            return sheets


def _member_name(member: zipfile.ZipInfo) -> str:
    """Chinese Windows writes it in its own code page, unmarked. Some programs add it in UTF-8 too."""
    if member.flag_bits & 0x800:
        return member.filename
    # From Python 3.12, `filename` is that added one.
    written = member.orig_filename.encode("cp437")
    if added := re.search(
        rb"up(..)\x01" + re.escape(zlib.crc32(written).to_bytes(4, "little")), member.extra, re.S
    ):
        return member.extra[added.end() :][: int.from_bytes(added[1], "little") - 5].decode(
            "utf-8", "replace"
        )
    return written.decode("gb18030", "replace").replace("\\", "/")

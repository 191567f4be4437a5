"""dBASE II, III and IV, and FoxPro."""

import struct
import tempfile
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from pps.files.reading.formats.sheet import Sheet, cell_text

_VERSIONS = (0x03, 0x30, 0x31, 0x32, 0x43, 0x63, 0x83, 0x8B, 0xCB, 0xF5, 0xFB)
_SECOND_HEADER = 521
_BINARY = {"I": "<i", "B": "<d", "Y": "<q"}
"""FoxPro's integer, double and currency."""


def is_dbase(data: bytes) -> bool:
    if data[:1] == b"\x02":
        return len(data) >= _SECOND_HEADER and data[19] in b"CNL"
    return len(data) > 64 and data[0] in _VERSIONS and 1 <= data[2] <= 12 and data[43:44].isalpha()


def dbase_sheet(data: bytes, name: str, encoding_of: Callable[[bytes], str]) -> Sheet:
    """The code page in the header is seldom right, so the text tells it."""
    rows = _second(data) if data[0] == 2 else _later(data)
    rows = [[cell.strip(b"\0 ") for cell in row] for row in rows]
    encoding = encoding_of(b"\n".join(b",".join(row) for row in rows))
    return Sheet(name, [[cell.decode(encoding) for cell in row] for row in rows], separator=",")


def _second(data: bytes) -> list[list[bytes]]:
    """dbfread does not know dBASE II, which has room for 32 fields, and records of text."""
    count, length = struct.unpack_from("<H3xH", data, 1)
    names, ends = [], [1]
    for field, width in struct.iter_unpack("<11sxB3x", data[8 : _SECOND_HEADER - 1]):
        if field[0] in b"\r\0":
            break
        names.append(field.partition(b"\0")[0])
        ends.append(ends[-1] + width)
    if ends[-1] != length or _SECOND_HEADER + count * length > len(data):
        raise ValueError("the records are not as the header says")
    records = (data[start : start + length] for start in range(_SECOND_HEADER, len(data), length)[:count])
    standing = (record for record in records if record[0] not in b"*\x1a")
    return [names, *([record[start:end] for start, end in pairwise(ends)] for record in standing)]


def _later(data: bytes) -> list[list[bytes]]:
    from dbfread import DBF

    count, start, length = struct.unpack_from("<IHH", data, 4)
    if start + count * length > len(data):
        raise ValueError("the file is cut short")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.dbf"
        path.write_bytes(data)
        table = DBF(path, encoding="latin-1", raw=True, ignore_missing_memofile=True, recfactory=list)
        shown = [field for field in table.fields if field.type != "0"]
        rows = [_record(table.fields, [value or b"" for _name, value in record]) for record in table]
    return [[field.name.encode("latin-1") for field in shown], *rows]


def _record(fields: list[Any], values: list[bytes]) -> list[bytes]:
    """The hidden field, of type 0, has a bit for each that may be null or varies in length."""
    pairs = list(zip(fields, values, strict=True))
    bits = next((int.from_bytes(value, "little") for field, value in pairs if field.type == "0"), 0)
    cells = []
    for field, value in pairs:
        if field.type == "0":
            continue
        if field.type == "V":
            value, bits = value[: value[-1]] if bits & 1 else value, bits >> 1
        if (form := _BINARY.get(field.type)) and len(value) == struct.calcsize(form):
            number = struct.unpack(form, value)[0]
            value = cell_text(number / 10_000 if field.type == "Y" else number).encode()
        if field.reserved1 & 2:
            value, bits = b"" if bits & 1 else value, bits >> 1
        cells.append(value)
    return cells

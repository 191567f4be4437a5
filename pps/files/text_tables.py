"""Tables as CSV and JSON, at full precision, a part at a time."""

import json
from collections.abc import Iterable, Iterator

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_JSON = json.JSONEncoder(ensure_ascii=False, allow_nan=False)


def as_text(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running a user's text as a formula. The reader removes it."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def to_csv(parts: Iterable[pd.DataFrame]) -> Iterator[str]:
    for number, frame in enumerate(parts):
        texts = [name for name in frame.columns if not pd.api.types.is_numeric_dtype(frame[name])]
        risky = [name for name in texts if any(as_text(cell) is not cell for cell in frame[name].unique())]
        safe = frame.assign(**{name: frame[name].map(as_text) for name in risky}).rename(columns=as_text)
        yield safe.to_csv(index=False, header=number == 0, lineterminator="\n")


def to_json(parts: Iterable[pd.DataFrame]) -> Iterator[str]:
    """A list of rows, with null for an empty cell. pandas' own writer would round."""
    yield "[\n"
    between = ""
    for frame in parts:
        if rows := frame.astype(object).where(frame.notna(), None).to_dict("records"):
            yield between + ",\n".join(map(_JSON.encode, rows))
            between = ",\n"
    yield "\n]\n"


WRITERS = {"csv": to_csv, "json": to_json}

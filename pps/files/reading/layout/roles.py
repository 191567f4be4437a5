"""Whether a column holds numbers to read or says whom a row is about."""

import re
from collections.abc import Callable

import pandas as pd

from pps.files.reading.layout.grid import Array, Grid
from pps.files.reading.vocabulary import labels
from pps.files.reading.vocabulary.labels import key_of, understand
from pps.files.reading.vocabulary.words import cell_kind, pattern, terms

VALUE = "value"
_SAMPLE = 400


def role_of(grid: Grid, index: int, headings: list[str], given: str | None, body: Array) -> str:
    """A key of the vocabulary, VALUE or "skip": by the user's word, else the heading, else the cells."""
    if given:
        return given if given in (*terms("key").values(), "skip") else VALUE
    parts = list(dict.fromkeys(part for part in headings if part))
    heading, cells = " ".join(parts), grid.cells[body, index]
    sample, numbers = (pd.unique(one)[:_SAMPLE] for one in (cells, cells[grid.numeric[body, index]]))
    texts = [text for text in grid.distinct(sample) if cell_kind(text) not in ("missing", "nil")]
    numeric = bool(texts) and len(grid.distinct(numbers)) >= len(texts) / 2
    first = not grid.filled[body, :index].any()
    if key := _named_key(parts, texts, numeric and not first):
        return key
    if not texts:
        return VALUE if parts else "skip"
    label = understand(heading)
    if first and numeric and labels.names_age(heading) and _mostly(texts, labels.age_cell):
        return "age"
    if label.known and not len(numbers) and understand(texts[0]).measures:
        return "measure"
    if label.known and (numeric or label.measures or label.sexes or label.age or label.years):
        return VALUE
    if numeric:
        unnamed = first and not parts
        if (labels.names_age(heading) or unnamed) and _mostly(texts, labels.age_cell):
            return "age"
        return "year" if unnamed and _mostly(texts, labels.year_cell) else VALUE
    after_numbers = grid.numeric[body, :index].all(axis=0).any()
    return _by_contents(texts, named=bool(parts), leading=not after_numbers)


def _mostly(texts: list[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(text)) for text in texts) >= 0.7 * len(texts)


def _named_key(parts: list[str], texts: list[str], may_be_values: bool) -> str | None:
    if not parts:
        return None
    # Above a column of numbers, a word such as Sex only says what the headings below it are.
    tried = parts[-1:] if may_be_values else parts[::-1]
    key = next(filter(None, map(key_of, [" ".join(parts), *tried])), None)
    if key == "region" and may_be_values and cell_kind(parts[-1]) == "part":
        return None
    # Such a heading may also stand to the left of years that run across.
    if key == "year" and texts and not any(labels.year_cell(text) or text[0].isdigit() for text in texts):
        return None
    if key == "measure" and texts and (found := _by_contents(texts, True, True)) in ("age", "sex", "region"):
        return found
    return key


def _by_contents(texts: list[str], named: bool, leading: bool) -> str:
    if all(map(labels.is_total, texts)):
        return "other"
    if _mostly(texts, lambda text: labels.sex_cell(text) and not understand(text).measures):
        return "sex"
    if _mostly(texts, labels.age_cell):
        return "age"
    if _mostly(texts, lambda text: labels.year_cell(text) and not (named and understand(text).rest)):
        return "year"
    if any(label.measures and not label.rest for label in map(understand, texts)):
        return "measure"
    kinds = set(map(cell_kind, texts))
    if "nation" in kinds:
        return "region"
    if "part" in kinds:
        return "other"
    placed = len(texts) > 3 and _mostly(
        texts, lambda text: re.search(rf"^\d{{2,}}[ -]+\D|{pattern('place')}", text)
    )
    return "region" if placed or (leading and not named) else "other"

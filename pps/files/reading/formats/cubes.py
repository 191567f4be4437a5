"""A cube of values by its axes, as a long table."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from pps.files.reading.formats.sheet import check_cells
from pps.files.reading.vocabulary.labels import key_of


@dataclass
class Axis:
    heading: str
    labels: list[str]
    codes: Sequence[str] = ()

    def columns(self) -> dict[str, Sequence[str]]:
        """Codes serve where they alone tell two of its labels apart."""
        if len(set(self.labels)) == len(self.labels) or len(self.codes) != len(self.labels):
            return {self.heading: self.labels}
        if key_of(self.heading) == "region":
            return {"code": self.codes, "name": self.labels}
        return {
            self.heading: [f"{code} {label}" for code, label in zip(self.codes, self.labels, strict=True)]
        }


def size_of(axes: Sequence[Axis], source: str) -> int:
    size = math.prod(len(axis.labels) for axis in axes)
    check_cells(size * (len(axes) + 1), source)
    return size


def long_table(axes: Sequence[Axis], values: Sequence[str]) -> list[list[str]]:
    """The last axis runs fastest."""
    columns = [axis.columns() for axis in axes]
    keys = itertools.product(*(list(zip(*one.values(), strict=True)) for one in columns))
    rows = ([*itertools.chain(*key), value] for key, value in zip(keys, values, strict=True))
    return [[*itertools.chain(*columns), "value"], *rows]

"""Saving charts as pictures."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pps.errors import Note, warn
from pps.files.figures import Chart, Curves, Layer, Line, Pyramid
from pps.files.saving import check_free, saving
from pps.tasks.common.file_kinds import PICTURES, kind_of
from pps.tasks.results.charts import curves, pyramid

Series = tuple[str, ArrayLike, ArrayLike, bool]
"""A label, years or ages, values, and whether they were observed."""


class _Unmarked(Curves):
    def peak(self, line: Line) -> int | None:
        """The legend would give an age as the peak's year."""
        return None


def _warnings(notes: Sequence[Note]) -> list[str]:
    return [note.text for note in notes if note.warning]


def _line(label: str, across: ArrayLike, values: ArrayLike, observed: bool) -> Line:
    return Line(label, np.asarray(across, float), np.asarray(values, float), observed=observed)


def save_lines(
    panels: Sequence[tuple[str, str, Sequence[Series]]], notes: Sequence[Note], file: Path
) -> list[Note]:
    """One chart for each (title, unit, lines). Replaces the file."""
    drawn = [
        _Unmarked(title, unit, [_line(*one) for one in lines], warnings=() if number else _warnings(notes))
        for number, (title, unit, lines) in enumerate(panels)
    ]
    return save_charts(drawn, file, overwrite=True)


def save_layers(
    title: str, layers: Mapping[str, Sequence[ArrayLike]], notes: Sequence[Note], file: Path
) -> list[Note]:
    """Each layer is (men, women) by single age. Replaces the file."""
    drawn = [Layer(label, np.array(people, float)) for label, people in layers.items()]
    return save_charts([Pyramid(title, drawn, _warnings(notes))], file, overwrite=True)


def save_pyramid(
    path: Path,
    layers: Sequence[tuple[str, int]],
    file: Path,
    region: str | None = None,
    overwrite: bool = False,
) -> list[Note]:
    """The first (scenario, year) filled, and any other as an outline over it."""
    return save_charts([pyramid(path, layers, region)], file, overwrite)


def save_curves(
    path: Path,
    scenarios: Sequence[str],
    indicator: str,
    file: Path,
    region: str | None = None,
    overwrite: bool = False,
) -> list[Note]:
    return save_charts(curves(path, scenarios, [indicator], region), file, overwrite)


def save_charts(charts: Sequence[Chart], file: Path, overwrite: bool) -> list[Note]:
    """Returns the warnings that the picture carries."""
    kind = kind_of(file, PICTURES)
    check_free(file, overwrite)
    # Matplotlib takes most of a second to import.
    from pps.files.charts import picture

    with saving(file, overwrite) as draft:
        draft.write_bytes(picture(charts, kind[1:]))
    return [warn(text) for text in dict.fromkeys(text for chart in charts for text in chart.warnings)]

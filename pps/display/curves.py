"""Curves over years or ages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from string import ascii_letters

import numpy as np
from numpy.typing import ArrayLike, NDArray
from rich.cells import cell_len
from rich.text import Text

from pps.display.axes import ValueAxis, value_axis, year_ticks
from pps.display.canvas import Canvas
from pps.display.cells import MUTED, PALETTE, clip, fit, flow, from_cells, notice, stack, tick_labels
from pps.i18n import _
from pps.numerals import format_short
from pps.peaks import peak_of

Series = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Curve:
    """NaN is a gap. `bands` are the arrays low 95%, low 80%, high 80% and high 95%."""

    label: str
    years: ArrayLike
    values: ArrayLike
    observed: bool = False
    bands: Sequence[ArrayLike] | None = None
    mark_peak: bool = False


class _Line:
    """A curve in order of years, with the letter and colour that identify it."""

    def __init__(self, curve: Curve, letter: str, style: str) -> None:
        self.curve, self.letter, self.style = curve, letter, style
        columns = np.array([curve.years, curve.values, *(() if curve.bands is None else curve.bands)], float)
        columns = columns[:, np.isfinite(columns[0])]
        columns = np.where(np.isfinite(columns), columns, np.nan)[:, np.argsort(columns[0], kind="stable")]
        self.years: Series = columns[0]
        self.values: Series = columns[1]
        self.bands: Series = columns[2:]
        self.known = np.flatnonzero(np.isfinite(self.values))
        self.peak: int | None = None


class _Plot(Canvas):
    def __init__(self, columns: int, rows: int, axis: ValueAxis, first: float, last: float) -> None:
        super().__init__(columns, rows)
        self.axis, self.first, self.last = axis, first, last

    def x(self, year: float) -> float:
        share = (year - self.first) / (self.last - self.first) if self.last > self.first else 0.5
        return share * (2 * self.columns - 1)

    def y(self, value: float) -> float:
        return (value - self.axis.start) / self.axis.per_row * 4 + 1.51

    def place(self, line: _Line, index: int) -> tuple[int, int]:
        return round(self.x(line.years[index])) // 2, round(self.y(line.values[index])) // 4

    def trace(self, line: _Line) -> list[tuple[int, int]]:
        """Draws the line, thick if observed, and returns the cells it passes through."""
        points = [(self.x(year), self.y(value)) for year, value in zip(line.years, line.values, strict=True)]
        passed = []
        for (x0, y0), (x1, y1) in pairwise(points):
            if math.isnan(y0 + y1):
                continue
            steps = max(math.ceil(max(abs(x1 - x0), abs(y1 - y0))), 1)
            for step in range(steps + 1):
                x, y = round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)
                self.dot(x, y, line.style)
                if line.curve.observed:
                    self.dot(x, y - 1, line.style)
                passed.append((x // 2, y // 4))
        return passed

    def mark_points(self, line: _Line) -> None:
        """Points that no line reaches, and observations as far apart as censuses."""
        known = set(line.known.tolist())
        sparse = line.curve.observed and len(known) > 1 and np.median(np.diff(line.years[line.known])) > 1
        for index in known:
            if sparse or not known & {index - 1, index + 1}:
                self.marks[self.place(line, index)] = (line.letter or "•", line.style)

    def mark_letter(self, line: _Line, passed: list[tuple[int, int]], offset: float) -> None:
        """The curve's letter at its end and along it, staggered so that coinciding curves all show."""
        for share in (1.0, 0.55 + 0.4 * offset, 0.1 + 0.4 * offset):
            before = passed[: round(share * len(passed))]
            free = next((place for place in reversed(before) if place not in self.marks), None)
            if free:
                self.marks[free] = (line.letter, f"bold {line.style}")

    def shade(self, line: _Line) -> None:
        xs = np.array([self.x(year) for year in line.years])
        for low, high, char in ((0, 3, "·"), (1, 2, "░")):
            for column in range(round(xs[0]) // 2, round(xs[-1]) // 2 + 1):
                ends = [self.y(float(np.interp(2 * column + 0.5, xs, line.bands[i]))) for i in (low, high)]
                if not math.isnan(sum(ends)):
                    for row in range(math.ceil((ends[0] - 1.5) / 4), math.floor((ends[1] - 1.5) / 4) + 1):
                        self.shading[column, row] = (char, line.style)

    def draw(self, lines: Sequence[_Line]) -> None:
        traces = [self.trace(line) for line in lines]
        for line in lines:
            if line.bands.size:
                self.shade(line)
            self.mark_points(line)
            if line.peak is not None:
                self.marks[self.place(line, line.peak)] = ("▲", line.style)
        for number, (line, passed) in enumerate(zip(lines, traces, strict=True)):
            if line.letter:
                self.mark_letter(line, passed, number / len(lines))


def _lines(curves: Sequence[Curve]) -> list[_Line]:
    """Curves of a kind get letters once there are two: capitals if projected, small if observed."""
    lines = []
    for index, curve in enumerate(curves):
        kind = [i for i, other in enumerate(curves) if other.observed == curve.observed]
        number = kind.index(index)
        letter = ascii_letters[number % 26 + (0 if curve.observed else 26)] if len(kind) > 1 else ""
        style = "" if curve.observed and len(kind) == 1 else PALETTE[number % len(PALETTE)]
        lines.append(_Line(curve, letter, style))
    past = [(line.years, line.values) for line in lines if line.curve.observed]
    for line in lines:
        line.peak = peak_of(line.years, line.values, past) if line.curve.mark_peak else None
    return lines


def _entry(line: _Line, room: int, with_peak: bool) -> Text:
    stroke = "⠶" if line.curve.observed else "⠒"
    entry = Text.assemble((stroke + (line.letter or stroke), f"bold {line.style}"), " ")
    entry.append(clip(line.curve.label, room))
    if not line.known.size:
        entry.append(" " + _("(no data)"), MUTED)
    elif with_peak and line.peak is not None:
        where = {"value": format_short(line.values[line.peak]), "year": f"{line.years[line.peak]:g}"}
        entry.append(" ▲ ", line.style).append(_("peak {value} ({year})", **where), MUTED)
    return entry


def _legend(lines: Sequence[_Line], width: int, most: int) -> list[Text]:
    """The fullest legend that fits in `most` lines."""
    named = [line for line in lines if line.curve.label or line.peak is not None]
    key = [Text("░ 80%  · 95%", MUTED)] if any(line.bands.size for line in lines) else []
    for room, with_peak in ((width - 3, True), (16, True), (width - 3, False), (14, False), (6, False)):
        legend = flow([*(_entry(line, room, with_peak) for line in named), *key], width)
        if len(legend) <= most:
            return legend
    return [*legend[: most - 1], legend[most - 1].append(" …")] if most > 0 else []


def draw_curves(
    curves: Sequence[Curve],
    width: int,
    height: int,
    unit: str = "",
    axis_start: float | None = None,
    axis_step: float | None = None,
) -> Text:
    """The curves on shared axes, with the legend below. The axis grows to hold data outside it."""
    lines = _lines(curves)
    drawn = [line for line in lines if line.known.size]
    if not drawn:
        return notice(_("Nothing to draw"), width, height)
    heading = [Text(clip(unit, width), MUTED)] if unit and height > 6 else []
    legend = _legend(lines, width, min(height // 3, height - 5 - len(heading)))
    rows = height - 2 - len(heading) - len(legend)
    if rows < 3:
        return notice(_("Too small to draw"), width, height)
    values = np.concatenate([part for line in drawn for part in (line.values, line.bands.ravel())])
    axis = value_axis(float(np.nanmin(values)), float(np.nanmax(values)), rows, axis_start, axis_step)
    labels = axis.labels(rows)
    margin = max(cell_len(label) for label in labels.values())
    columns = width - margin - 2
    if columns < 6:
        return notice(_("Too small to draw"), width, height)
    first, last = min(line.years[0] for line in drawn), max(line.years[-1] for line in drawn)
    plot = _Plot(columns, rows, axis, first, last)
    plot.draw(drawn)

    body = [
        Text.assemble(
            (fit(labels.get(row, ""), margin, "right") + (" ┤" if row in labels else " │"), MUTED),
            from_cells(plot.row(row)),
        )
        for row in reversed(range(rows))
    ]
    ticks = {round(plot.x(year)) // 2: str(year) for year in year_ticks(first, last, columns)}
    rule = " " * margin + " └" + "".join("┬" if column in ticks else "─" for column in range(columns))
    years = tick_labels(((margin + 2 + column, label) for column, label in ticks.items()), width)
    return stack([*heading, *body, Text(rule, MUTED), years, *legend], width)

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from pps import i18n
from pps.display.curves import Curve, draw_curves

YEARS = np.arange(2020, 2101)


def ticks(text):
    """Each tick's label and what is drawn level with it, from the bottom up."""
    pairs = [line.split("┤") for line in reversed(text.plain.splitlines()) if "┤" in line]
    return {label.strip(): drawn for label, drawn in pairs}


def test_a_level_curve_lies_on_its_tick():
    rows = ticks(draw_curves([Curve("a", YEARS, np.full(81, 30))], 60, 14, axis_start=0, axis_step=10))
    assert list(rows) == ["0", "10", "20", "30"]
    assert [label for label, drawn in rows.items() if drawn.strip()] == ["30"]


def test_an_axis_is_thinned_and_extended_rather_than_clipping():
    text = draw_curves([Curve("a", [0, 1], [-20, 95])], 60, 14, axis_start=5, axis_step=1)
    values = [int(label) for label in ticks(text)]
    assert values[0] <= -20
    assert 5 in values


def test_the_peak_is_marked_above_its_year_and_named():
    values = 14e8 - 1e5 * (YEARS - 2060) ** 2
    i18n.set_language("zh")
    lines = draw_curves([Curve("[red]中", YEARS, values, mark_peak=True)], 80, 20).plain.splitlines()
    assert "[red]中 ▲ 峰值 14亿（2060）" in lines[-1]
    marked = next(line for line in lines if "▲" in line)
    assert cell_len(marked.split("▲")[0]) == lines[-2].index("2060") + 2
    assert len({cell_len(line) for line in lines[:-2]}) == 1


@pytest.mark.parametrize("values", [YEARS, 5000 - YEARS, np.minimum(YEARS, 2050), 0 * YEARS + 1])
def test_a_curve_that_only_rises_or_falls_has_no_peak(values):
    assert "▲" not in draw_curves([Curve("a", YEARS, values, mark_peak=True)], 60, 12).plain


def test_a_falling_curve_has_no_peak_below_its_own_past():
    falling, earlier = Curve("a", YEARS, 5000 - YEARS, mark_peak=True), YEARS[0] - np.arange(5)[::-1]
    higher, lower = (
        Curve("past", earlier, 5000 - YEARS[0] + sign * (YEARS[0] - earlier), observed=True)
        for sign in (1, -1)
    )
    assert "▲" not in draw_curves([higher, falling], 70, 12).plain
    assert f"({YEARS[0]})" in draw_curves([lower, falling], 70, 12).plain


def test_eleven_curves_are_told_apart_even_where_they_coincide():
    text = draw_curves([Curve(f"m{n}", YEARS, YEARS) for n in range(11)], 80, 20).plain
    plot, legend = text.split("└")
    for number, letter in enumerate("ABCDEFGHIJK"):
        assert letter in plot
        assert f"{letter} m{number}" in legend


def test_censuses_are_points_and_a_gap_is_left_open():
    assert (
        draw_curves([Curve("c", [1990, 2000, 2010], [1, 2, 4], observed=True)], 60, 12).plain.count("•") == 3
    )
    values = np.where(abs(YEARS - 2060) < 20, np.nan, 5)
    assert " " * 20 in ticks(draw_curves([Curve("a", YEARS, values)], 60, 12, "", 0, 5))["5"].strip()


def test_the_axis_holds_the_bands():
    flat = np.full(81, 50.0)
    rows = ticks(
        draw_curves(
            [Curve("a", YEARS, flat, bands=[flat + d for d in (-40, -20, 20, 40)])], 60, 20, "", 0, 10
        )
    )
    assert [set(rows[label]) for label in ("0", "20", "40", "80")] == [{" "}, {"·"}, {"░"}, {"·"}]


numbers = st.floats(-1e12, 1e12).map(lambda value: round(value, 9)) | st.just(np.nan)


@settings(max_examples=150)
@given(
    st.lists(numbers, max_size=6), st.integers(1, 140), st.integers(1, 40), st.sampled_from([None, 0.01, 7])
)
def test_any_data_fits_any_size(values, width, height, step):
    i18n.set_language("zh")
    curve = Curve("总人口" * 9, range(len(values)), values, mark_peak=True)
    lines = draw_curves([curve, curve], width, height, "万人", step, step).plain.splitlines()
    assert len(lines) <= height
    assert max(map(cell_len, lines)) <= width


def test_a_step_far_larger_than_the_data_is_drawn():
    assert list(ticks(draw_curves([Curve("a", [0], [-1e-5])], 40, 12, "", 0, 1e7))) == ["0", "10M"]


def test_a_plateau_peaks_in_its_first_year():
    values = np.minimum(YEARS, 2050) - np.maximum(YEARS - 2090, 0) + 1e-11 * (YEARS == 2077)
    assert "(2050)" in draw_curves([Curve("a", YEARS, values, mark_peak=True)], 60, 14).plain

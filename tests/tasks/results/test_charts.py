from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import figure, font_manager
from numpy.testing import assert_allclose
from PIL import Image

import pps
from pps import i18n
from pps.files import charts as drawing
from pps.files import fonts
from pps.files.figures import Curves, Layer, Line, Pyramid
from pps.tasks import publish
from pps.tasks.publish import pictures
from pps.tasks.results import charts

pytestmark = pytest.mark.filterwarnings("error:Glyph")


def line(first, *values, observed=False):
    return Line(
        "x", np.arange(first, first + len(values), dtype=float), np.array(values, float), None, observed
    )


def axes_of(chart):
    axes = figure.Figure().add_subplot()
    (drawing._curves if isinstance(chart, Curves) else drawing._pyramid)(axes, chart)
    return axes


@pytest.fixture
def no_system_fonts(monkeypatch):
    family, manager = fonts.own_family(), font_manager.fontManager
    kept = [one for one in manager.ttflist if one.name == family or "mpl-data" in one.fname]
    monkeypatch.setattr(manager, "ttflist", kept)


def test_history_joins_the_projection_and_holds_the_published_peak(china):
    (chart,) = charts.curves(china.path, ["medium", "low"], ["total"])
    past, medium, low = chart.lines
    assert (past.years[-1], past.values[-1]) == (medium.years[0], pytest.approx(medium.values[0]))
    assert (past.years[chart.peak(past)], past.values[chart.peak(past)]) == (2021, pytest.approx(141260e4))
    assert chart.peak(medium) is chart.peak(low) is None
    assert_allclose(low.values, china.totals("low").total)


@pytest.mark.parametrize(
    ("values", "peak"),
    [((2, 3, 1), 1), ((2, 3, 4), None), ((2, 3, 3), None), ((2, 1, 0), 0), ((np.nan,), None)],
)
def test_only_a_real_top_is_a_peak(values, peak):
    past, ahead = line(1999, 1, 2, observed=True), line(2000, *values)
    chart = Curves("", "", [past, ahead])
    assert (chart.peak(past), chart.peak(ahead)) == (None, peak)


@pytest.mark.parametrize(
    ("values", "ticks"),
    [((12, 19), [5, 10, 15, 20]), ((-3, 9), [-5, 0, 5, 10]), ((12, 115), list(range(5, 116, 10)))],
)
def test_an_indicators_axis_is_kept_and_cuts_nothing_off(values, ticks):
    axes = axes_of(Curves("", "", [line(2000, *values)], axis_start=5, axis_step=5))
    assert axes.get_yticks().tolist() == ticks
    assert axes.get_ylim()[0] == ticks[0]


def test_a_pyramids_area_is_its_people_with_men_on_the_left():
    people = np.random.default_rng(0).random((2, 86)) * 1000
    drawn = [patch.get_data() for patch in axes_of(Pyramid("", [Layer("", people)])).patches]
    assert_allclose([side.values @ np.diff(side.edges) for side in drawn], people.sum(axis=1) * [-1, 1])


def test_chinese_needs_no_font_installed(china, tmp_path, no_system_fonts):
    i18n.set_language("zh")
    china.rename_scenario("medium", r"_中方案 $\x$ <b>")
    publish.save_pyramid(china.path, [(r"_中方案 $\x$ <b>", 2050), ("low", 2030)], tmp_path / "a.svg")
    publish.save_curves(china.path, [r"_中方案 $\x$ <b>"], "total", tmp_path / "a.png")
    svg = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert r"_中方案 $\x$ &lt;b&gt; 2050" in svg
    assert "LastResort" not in svg
    assert not ElementTree.fromstring(svg).findall(".//{*}text")
    assert Image.open(tmp_path / "a.png").width == 1440


def test_a_character_that_no_font_has_is_refused(tmp_path, no_system_fonts):
    with pytest.raises(pps.PpsError, match="서"):
        pictures.save_charts([Curves("서", "", [line(2000, 1, 2)])], tmp_path / "a.png", False)
    assert not list(tmp_path.iterdir())


def test_bands_and_old_results_show_in_the_chart(china, cli, tmp_path):
    china.add_scenario("s", {"to": 2026})
    china.run("s", draws=20, seed=1)
    china.add_scenario("s", {"to": 2027}, replace=True)
    (layer,) = charts.pyramid(china.path, [("s", 2026)]).layers
    assert_allclose(layer.bands[1].ravel(), china.ages("s", year=2026, bands=True).population_lo80)
    for what in ("pyramid", "curve"):
        cli("export", china.path, "s", tmp_path / f"{what}.svg", "--what", what)
        svg = (tmp_path / f"{what}.svg").read_text(encoding="utf-8")
        assert "out of date" in svg
        assert "80% band" in svg

"""A report as one web page, with nothing outside it."""

from dataclasses import replace
from itertools import count
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from pps.files.charts import inline_svg, widest_of
from pps.files.figures import Chart, Pyramid
from pps.files.report import Report
from pps.i18n import language

TEMPLATE = Path(__file__).with_name("report.html")


def render(report: Report) -> str:
    numbers = count(1)
    pyramids = [chart for part in report.parts for chart in part.charts if isinstance(chart, Pyramid)]
    widest = max((widest_of(chart.layers) for chart in pyramids), default=0.0)

    def draw(chart: Chart, width: float, height: float) -> Markup:
        if isinstance(chart, Pyramid):
            chart, height = replace(chart, widest=widest), 1.2 * height
        return Markup(inline_svg(chart, f"chart{next(numbers)}", (width, height)))

    pages = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    page = pages.from_string(TEMPLATE.read_text(encoding="utf-8"))
    return page.render(report=report, draw=draw, language={"zh": "zh-CN"}.get(language(), language()))

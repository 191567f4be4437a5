"""The options that a base is built with, as fields."""

from pps.i18n import _
from pps.options import BaseOptions
from pps.ui.forms.fields import ChoiceField, NumberField, whole


class BaseFields:
    """The options that a base is built with."""

    def __init__(self, options: BaseOptions) -> None:
        self.pool = NumberField(
            lambda: _("Years pooled"),
            options.pool,
            required=True,
            whole=True,
            minimum=1,
            maximum=100,
            id="pool",
        )
        self.smooth = ChoiceField(
            lambda: _("Smoothing"),
            {"auto": lambda: _("steady thin counts"), "off": lambda: _("off")},
            "auto" if options.smooth else "off",
            id="smooth",
        )
        self.estimate = ChoiceField(
            lambda: _("Estimate migration"),
            {
                "auto": lambda: _("as the data allows"),
                "": lambda: _("no"),
                "totals": lambda: _("from yearly totals"),
                "life-table": lambda: _("by life-table survival"),
                "census-survival": lambda: _("by census survival"),
            },
            options.estimate_migration or "",
            id="estimate",
        )
        self.moves = ChoiceField(
            lambda: _("Moves"),
            {
                "auto": lambda: _("by number of regions"),
                "matrix": lambda: _("origin-destination matrix"),
                "pool": lambda: _("common pool"),
            },
            options.moves,
            id="moves",
        )
        self.country = ChoiceField(
            lambda: _("In China"),
            {
                "auto": lambda: _("as names and ages tell"),
                "china": lambda: _("yes"),
                "other": lambda: _("no"),
            },
            options.country,
            id="country",
        )
        self.all = (self.pool, self.smooth, self.estimate, self.moves, self.country)

    @property
    def value(self) -> BaseOptions:
        pool, estimate = whole(self.pool) or 1, self.estimate.value or None
        return BaseOptions(pool, self.smooth.value == "auto", estimate, self.moves.value, self.country.value)

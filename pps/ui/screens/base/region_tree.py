"""The hierarchy as a table that folds. Only the rows in view are drawn, so thousands of regions are quick."""

from collections.abc import Sequence
from typing import ClassVar

import pandas as pd
from textual import events
from textual.binding import Binding

from pps.i18n import N_, _
from pps.tasks.common import Region
from pps.text import fold
from pps.ui.outline import Outline
from pps.ui.widgets.table import TableView
from pps.ui.words import Keys


class RegionTree(TableView):
    BINDINGS: ClassVar[Keys] = [
        Binding("right", "unfold", N_("Expand"), show=False),
        Binding("left", "fold", N_("Collapse"), show=False),
        Binding("enter,space", "toggle_branch"),
    ]

    def __init__(self) -> None:
        super().__init__(lambda: _("Nothing matches."))
        self.known: dict[str, Region] = {}
        self._outline = Outline(())
        self._codes: list[str] = []
        self._wanted = ""

    def load(self, regions: Sequence[Region]) -> None:
        current, self.known = self.current, {region.code: region for region in regions}
        current = current if current in self.known else None
        self._outline = Outline(regions, current)
        self._fill(current)

    @property
    def current(self) -> str | None:
        return self._codes[self.row] if self._codes else None

    def _found(self, code: str) -> str:
        """With its parent, since many counties share a name."""
        return " ‹ ".join(self.known[one].name for one in [code, *self._outline.ancestors(code)][:2])

    def _fill(self, code: str | None) -> None:
        if self._wanted:
            rows = [(one, self._found(one)) for one in self._outline.found(self._wanted)]
        else:
            rows = [(one, handle + self.known[one].name) for one, handle in self._outline.rows("+-")]
        self._codes = [key for key, _text in rows]
        self.show(pd.DataFrame({"name": [text for _key, text in rows]}), {"name": lambda: _("Region")})
        self.row = self._codes.index(code) if code in self._codes else 0
        self.call_after_refresh(self.reveal_row)
        self.post_message(self.Highlighted(self, self.row))

    def search(self, text: str) -> None:
        """With no text, the tree again, opened at the region that was found."""
        self._wanted = fold(text)
        self._outline.open.update(() if self._wanted else self._outline.ancestors(self.current))
        self._fill(None if self._wanted else self.current)

    def action_unfold(self) -> None:
        if (code := self.current) is not None and not self._wanted:
            self._outline.expand(code)
            self._fill(code)

    def action_fold(self) -> None:
        if (code := self.current) is not None and not self._wanted:
            self._fill(self._outline.collapse(code))

    def action_toggle_branch(self) -> None:
        if (code := self.current) is not None and self._outline.below[code]:
            (self.action_fold if code in self._outline.open else self.action_unfold)()

    def on_click(self, event: events.Click) -> None:
        if place := self.place_of(event):
            event.prevent_default()
            again = place[0] == self.row
            self.go_to(place[0])
            if again:
                self.action_toggle_branch()

"""The hierarchy as a table that folds. Only the rows in view are drawn, so thousands of regions are quick."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import ClassVar

import pandas as pd
from textual import events
from textual.binding import Binding

from pps.i18n import N_, _
from pps.tasks.common import Region
from pps.ui.dialogs.search import searchable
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
        self._codes: list[str] = []
        self._wanted = ""

    def load(self, regions: Sequence[Region]) -> None:
        current, self.known = self.current, {region.code: region for region in regions}
        self._below: dict[str | None, list[str]] = defaultdict(list)
        for region in sorted(regions):
            self._below[region.parent if region.parent in self.known else None].append(region.code)
        self._index = {one.code: (searchable(one.name), searchable(one.code)) for one in sorted(regions)}
        current = current if current in self.known else None
        self._open = {*self._below[None], *self._above(current)}
        self._fill(current)

    @property
    def current(self) -> str | None:
        return self._codes[self.row] if self._codes else None

    def _above(self, code: str | None) -> Iterator[str]:
        while code is not None and (parent := self.known[code].parent or "") in self.known:
            yield (code := parent)

    def _branch(self, parent: str | None, depth: int) -> Iterator[tuple[str, str]]:
        for code in self._below[parent]:
            mark = "  " if not self._below[code] else "- " if code in self._open else "+ "
            yield code, "  " * depth + mark + self.known[code].name
            if code in self._open:
                yield from self._branch(code, depth + 1)

    def _found(self) -> list[tuple[str, str]]:
        """Each with its parent, since many counties share a name."""
        codes = [
            code for code, (name, key) in self._index.items() if self._wanted in name or self._wanted in key
        ]
        codes.sort(key=lambda code: self._wanted not in self._index[code])
        lines = ([code, *self._above(code)][:2] for code in codes)
        return [(line[0], " ‹ ".join(self.known[code].name for code in line)) for line in lines]

    def _fill(self, code: str | None) -> None:
        rows = self._found() if self._wanted else list(self._branch(None, 0))
        self._codes = [key for key, _text in rows]
        self.show(pd.DataFrame({"name": [text for _key, text in rows]}), {"name": lambda: _("Region")})
        self.row = self._codes.index(code) if code in self._codes else 0
        self.call_after_refresh(self.reveal_row)
        self.post_message(self.Highlighted(self, self.row))

    def search(self, text: str) -> None:
        """With no text, the tree again, opened at the region that was found."""
        self._wanted = searchable(text)
        self._open.update(() if self._wanted else self._above(self.current))
        self._fill(None if self._wanted else self.current)

    def action_unfold(self) -> None:
        if self.current is not None and not self._wanted and self._below[self.current]:
            self._open.add(self.current)
            self._fill(self.current)

    def action_fold(self) -> None:
        if (code := self.current) is not None and not self._wanted:
            target = code if code in self._open and self._below[code] else next(self._above(code), code)
            self._open.discard(target)
            self._fill(target)

    def action_toggle_branch(self) -> None:
        if (code := self.current) is not None and self._below[code]:
            (self.action_fold if code in self._open else self.action_unfold)()

    def on_click(self, event: events.Click) -> None:
        if place := self.place_of(event):
            event.prevent_default()
            again = place[0] == self.row
            self.go_to(place[0])
            if again:
                self.action_toggle_branch()

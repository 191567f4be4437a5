"""Choose a region from the tree, or find it by name or code."""

from collections.abc import Iterable
from typing import ClassVar

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.style import Style

from pps.display.cells import one_line
from pps.i18n import N_, _
from pps.ui.dialogs.search import SearchDialog
from pps.ui.outline import Outline
from pps.ui.words import Keys


class ChooseRegion(SearchDialog[str]):
    """`regions` are (code, name, parent's code or None). Answers with a code."""

    BINDINGS: ClassVar[Keys] = [
        Binding("right", "unfold", N_("Expand"), priority=True),
        Binding("left", "fold", N_("Collapse"), priority=True),
    ]

    def __init__(self, regions: Iterable[tuple[str, str, str | None]], current: str | None = None) -> None:
        super().__init__(lambda: _("Choose a region"), hint=lambda: _("Type a name or code to search"))
        self._outline, self._first = Outline(regions, current), current
        self._folding = False

    def on_mount(self) -> None:
        self.fill(self._first)

    def rows(self, wanted: str) -> list[tuple[str, Content]]:
        if wanted:
            return [(code, self._found(code)) for code in self._outline.found(wanted)]
        return [(code, self._branch(code, handle)) for code, handle in self._outline.rows("▸▾")]

    def _named(self, code: str) -> str:
        return one_line(self._outline.names[code])

    def _branch(self, code: str, handle: str) -> Content:
        return Content.assemble(
            (handle, Style.from_meta({"fold": code})), self._named(code), ("  " + one_line(code), "dim")
        )

    def _found(self, code: str) -> Content:
        """With the regions above it, since many counties share a name."""
        above = " ‹ ".join(map(self._named, self._outline.ancestors(code)))
        return Content.assemble(self._named(code), (f"  {one_line(code)}  {above}", "dim"))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._folding = "fold" in event.style.meta

    def pick(self, key: str) -> None:
        if self._folding and self._outline.below[key]:
            self._folding = False
            self._outline.open ^= {key}
            self.fill(key)
        else:
            self.answer(key)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not (action in ("fold", "unfold") and self.search.value)

    def action_unfold(self) -> None:
        if (code := self.current) is not None:
            self._outline.expand(code)
            self.fill(code)

    def action_fold(self) -> None:
        if (code := self.current) is not None:
            self.fill(self._outline.collapse(code))

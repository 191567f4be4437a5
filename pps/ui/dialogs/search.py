"""A list under a search box. The typing stays in the box while the arrows move in the list."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.widgets import OptionList

from pps.display.cells import one_line
from pps.i18n import N_, _
from pps.text import fold
from pps.ui.dialogs.dialog import Dialog
from pps.ui.widgets.footer import Footer
from pps.ui.widgets.labels import Prose
from pps.ui.widgets.line_input import LineInput
from pps.ui.words import Keys, Words

Answer = TypeVar("Answer")
MOST_ROWS = 400


class SearchInput(LineInput):
    """Gives up the keys in `spare` to the dialog's priority bindings."""

    BINDINGS: ClassVar[Keys] = [Binding("enter", "submit", N_("OK"))]
    spare: tuple[str, ...] = ()

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return key not in self.spare and super().check_consume_key(key, character)


class SearchDialog(Dialog[Answer]):
    """Subclasses give the `rows` for what is typed, and say what it means to `pick` one."""

    BINDINGS: ClassVar[Keys] = [
        Binding("up", "step(-1)"),
        Binding("down", "step(1)"),
        Binding("pageup", "step(-10)", priority=True),
        Binding("pagedown", "step(10)", priority=True),
    ]

    def __init__(self, title: Words, question: Words = "", hint: Words = lambda: _("Type to search")) -> None:
        super().__init__(title)
        self.question = Prose(question)
        self.search = SearchInput(hint=hint)
        self.remark = Prose(classes="muted")
        self.options = OptionList(compact=True)
        self.options.can_focus = False
        self.keys: list[str] = []
        self._filled_for = ""

    def rows(self, wanted: str) -> Sequence[tuple[str, str | Content]]:
        """The key and label of each row that matches."""
        raise NotImplementedError

    def pick(self, key: str) -> None:
        raise NotImplementedError

    def body(self) -> ComposeResult:
        yield from (self.question, self.search, self.options, self.remark, Footer())

    def fill(self, highlight: str | None = None) -> None:
        self._filled_for = self.search.value
        rows = self.rows(fold(self.search.value))
        at = next((number for number, (key, _label) in enumerate(rows) if key == highlight), 0)
        start = max(min(at - MOST_ROWS // 2, len(rows) - MOST_ROWS), 0)
        shown = rows[start : start + MOST_ROWS]
        self.keys = [key for key, _label in shown]
        self.options.set_options(
            Content(one_line(text)) if isinstance(text, str) else text for _key, text in shown
        )
        self.options.highlighted = at - start if rows else None
        self.call_after_refresh(self.options.scroll_to_highlight)
        if len(rows) > len(shown):
            self.remark.show(
                _("{count} more are not listed. Type to find them.", count=len(rows) - len(shown))
            )
        else:
            self.remark.show("" if rows else _("Nothing matches."))

    @property
    def current(self) -> str | None:
        # Enter can arrive before the news of the last letter typed.
        self.on_input_changed()
        return None if self.options.highlighted is None else self.keys[self.options.highlighted]

    def relabel(self) -> None:
        self.fill(self.current)

    def on_input_changed(self) -> None:
        if self.search.value != self._filled_for:
            self.fill()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.pick(self.keys[event.option_index])

    def on_input_submitted(self) -> None:
        self.action_accept()

    def action_step(self, step: int) -> None:
        if self.current is not None:
            self.options.highlighted = max(min((self.options.highlighted or 0) + step, len(self.keys) - 1), 0)

    def action_accept(self) -> None:
        if self.current is not None:
            self.pick(self.current)

"""A list of things to do, each chosen by its key, by the arrows and Enter, or by a click."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from textual import events
from textual.content import Content
from textual.message import Message
from textual.widgets import OptionList

from pps.display.cells import fit
from pps.text import plain
from pps.ui.words import Words, spell


@dataclass(frozen=True)
class Entry:
    key: str
    title: Words
    about: Words = ""


class Menu(OptionList):
    @dataclass
    class Chosen(Message):
        key: str

    def __init__(self, entries: Sequence[Entry]) -> None:
        super().__init__(compact=True)
        self._entries = entries
        self._keys = [entry.key for entry in entries]

    def on_mount(self) -> None:
        self.relabel()

    def relabel(self) -> None:
        at = self.highlighted or 0
        keys = max(map(len, self._keys)) + 2
        titles = max(cell_len(spell(entry.title)) for entry in self._entries) + 2
        self.set_options(
            Content.assemble(
                (fit(entry.key, keys), "bold $accent"),
                (fit(spell(entry.title), titles), "bold"),
                (spell(entry.about), "$foreground 70%"),
            )
            for entry in self._entries
        )
        self.highlighted = at

    def point_at(self, key: str) -> None:
        self.highlighted = self._keys.index(key)

    def on_key(self, event: events.Key) -> None:
        # A Chinese input method types full-width digits.
        if (key := plain(event.character or "").lower()) in self._keys:
            event.stop()
            self.point_at(key)
            self.post_message(self.Chosen(key))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        self.post_message(self.Chosen(self._keys[event.option_index]))

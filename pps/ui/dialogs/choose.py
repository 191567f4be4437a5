"""Choose one or several from a list."""

from collections.abc import Iterable, Mapping
from typing import ClassVar, TypeVar

from textual.binding import Binding

from pps.i18n import N_
from pps.text import fold
from pps.ui.dialogs.search import SearchDialog
from pps.ui.words import Keys, Words, spell

Answer = TypeVar("Answer")


class _Choose(SearchDialog[Answer]):
    def __init__(
        self, title: Words, choices: Mapping[str, Words], first: str | None, question: Words
    ) -> None:
        super().__init__(title, question)
        self.choices, self._first = choices, first
        self.options.styles.height = max(len(choices), 1)

    def on_mount(self) -> None:
        self.fill(self._first)

    def rows(self, wanted: str) -> list[tuple[str, str]]:
        labels = [(key, spell(label)) for key, label in self.choices.items()]
        found = [row for row in labels if wanted in fold(" ".join(row))]
        return sorted(found, key=lambda row: bool(wanted) and wanted not in map(fold, row))


class ChooseOne(_Choose[str]):
    """`choices` maps each answer to its label. Both are searched."""

    def __init__(
        self, title: Words, choices: Mapping[str, Words], current: str | None = None, question: Words = ""
    ) -> None:
        super().__init__(title, choices, current, question)

    def pick(self, key: str) -> None:
        self.answer(key)


class ChooseMany(_Choose[list[str]]):
    """Answers with the ticked keys, in the order of `choices`. There may be none."""

    BINDINGS: ClassVar[Keys] = [Binding("space", "tick", N_("Tick"), priority=True)]

    def __init__(
        self, title: Words, choices: Mapping[str, Words], chosen: Iterable[str] = (), question: Words = ""
    ) -> None:
        super().__init__(title, choices, None, question)
        self._chosen = set(chosen)
        self.search.spare = ("space",)

    def rows(self, wanted: str) -> list[tuple[str, str]]:
        return [
            (key, f"[{'✓' if key in self._chosen else ' '}] {label}") for key, label in super().rows(wanted)
        ]

    def pick(self, key: str) -> None:
        self._chosen ^= {key}
        self.fill(key)

    def action_tick(self) -> None:
        super().action_accept()

    def action_accept(self) -> None:
        self.answer([key for key in self.choices if key in self._chosen])

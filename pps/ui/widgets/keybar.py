"""A line of tabs or of current choices, each with its key, and each of which can be clicked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding

from pps.display.cells import clip, flow
from pps.i18n import N_, _
from pps.ui.widgets.footer import KeyLine

WIDEST_VALUE = 28


@dataclass(frozen=True)
class Chip:
    """A click runs the screen's `action`."""

    key: str
    label: str
    action: str = ""
    value: str = ""
    lit: bool = False


class KeyBar(KeyLine):
    """Call `relabel` when the chips have changed."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"keybar--lit", "keybar--value"}

    def __init__(self, chips: Callable[[], Sequence[Chip]], *, classes: str | None = None) -> None:
        super().__init__(classes=classes)
        self._chips = chips

    def _text(self, chip: Chip) -> Text:
        key, value, lit = (
            self.get_component_rich_style(name, partial=True)
            for name in ("keyline--key", "keybar--value", "keybar--lit")
        )
        parts = [Text(chip.key, key), Text(chip.label), Text(clip(chip.value, WIDEST_VALUE), value)]
        text = Text(" ").join(part for part in parts if part)
        if chip.lit:
            text.stylize(lit)
        text.stylize(Style(meta={"action": chip.action}))
        return text

    def _lines(self, width: int) -> list[Text]:
        return flow([self._text(chip) for chip in self._chips()], width)

    async def on_click(self, event: events.Click) -> None:  # type: ignore[override]
        if action := event.style.meta.get("action"):
            await self.screen.run_action(action)


def tab_keys(count: int) -> list[Binding]:
    """For a screen's actions `view` and `next_view`."""
    digits = [
        Binding(f"{number + 1},{chr(ord('１') + number)}", f"view({number})") for number in range(count)
    ]
    return [
        *digits,
        Binding("tab", "next_view(1)", N_("Next view"), show=False),
        Binding("shift+tab", "next_view(-1)"),
    ]


def tab_chips(titles: Iterable[str], current: int) -> list[Chip]:
    return [
        Chip(str(number + 1), _(title), f"view({number})", lit=number == current)
        for number, title in enumerate(titles)
    ]

"""The top line: where the user is, and the keys for language and theme."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text

from pps.display.cells import clip, fit
from pps.i18n import _, language
from pps.ui.widgets.footer import KeyLine


class Header(KeyLine):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"header--title"}

    def __init__(
        self, heading: Callable[[], str], place: Callable[[], tuple[Path | None, str, int | None]]
    ) -> None:
        """`place` gives the database, the region and the base year."""
        super().__init__()
        self._heading, self._where = heading, place

    def _place(self, room: int) -> str:
        """Long names are cut, the longer first, so that the base year always shows."""
        path, region, base_year = self._where()
        names = [path.name if path else "", region]
        year = "" if base_year is None else _("base {year}", year=base_year)
        for most in range(max(room, 4), 3, -1):
            place = " · ".join(filter(None, [*(clip(name, most) for name in names), year]))
            if cell_len(place) <= room:
                break
        return place

    def _lines(self, width: int) -> list[Text]:
        # Each language is named in itself, for someone who cannot read the other.
        keys = Text.assemble(
            self.hint("f8", "F8", "English" if language() == "zh" else "中文"),
            " ",
            self.hint("f9", "F9", _("Theme") if width >= 100 else "◐"),
            " ",
        )
        title = f" {clip(self._heading() or 'pps', width // 3)} "
        room = width - cell_len(title) - keys.cell_len - 2
        style = self.get_component_rich_style("header--title")
        return [Text.assemble((title, style), " ", fit(self._place(room), room), " ", keys)]

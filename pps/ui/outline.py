"""Regions as an outline that folds and can be searched, for whatever draws it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pps.text import fold


class Outline:
    """`regions` are (code, name, parent's code or None). It starts open down to `current`."""

    def __init__(self, regions: Iterable[tuple[str, str, str | None]], current: str | None = None) -> None:
        regions = list(regions)
        self.names = {code: name or code for code, name, _parent in regions}
        self._above = {code: up for code, _name, up in regions if up is not None and up in self.names}
        self.below: dict[str | None, list[str]] = defaultdict(list)
        for code in self.names:
            self.below[self._above.get(code)].append(code)
        self._index = {code: (fold(name), fold(code)) for code, name in self.names.items()}
        self.open = set(self.ancestors(current))
        if len(self.below[None]) == 1:
            self.open.update(self.below[None])

    def ancestors(self, code: str | None) -> list[str]:
        """Nearest first."""
        line: list[str] = []
        while code in self._above and (code := self._above[code]) not in line:
            line.append(code)
        return line

    def rows(self, marks: str, parent: str | None = None, indent: str = "") -> Iterator[tuple[str, str]]:
        """Each code in view, with its indentation and the one of `marks` for closed or open."""
        for code in self.below[parent]:
            yield code, f"{indent}{marks[code in self.open] if self.below[code] else ' '} "
            if code in self.open:
                yield from self.rows(marks, code, indent + "  ")

    def found(self, wanted: str) -> list[str]:
        """The codes that hold a folded text, in themselves or in their names; whole matches first."""
        codes = [code for code, (name, key) in self._index.items() if wanted in name or wanted in key]
        return sorted(codes, key=lambda code: wanted not in self._index[code])

    def expand(self, code: str) -> None:
        if self.below[code]:
            self.open.add(code)

    def collapse(self, code: str) -> str:
        """Closes it, or else its parent, and gives the one that was closed."""
        target = code if code in self.open else self._above.get(code, code)
        self.open.discard(target)
        return target

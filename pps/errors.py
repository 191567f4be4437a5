"""What pps says when it refuses or doubts something."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal


class PpsError(Exception):
    """Bad input. The message names the cause and the remedy, and nothing was changed."""


class AmbiguousError(PpsError):
    """Input that can be read in several ways. `option` settles it, and the menus ask for it.

    `choices` are values the option can take; none means free text.
    """

    def __init__(self, message: str, option: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)


class PpsWarning(UserWarning):
    """Something in the data or the results that the user should check."""


class Cancelled(Exception):
    """Raised by a progress callback to stop a task, which then changes nothing."""


Lasts = Literal["now", "roll", "always"]
"""How long a warning travels with the figures: not beyond its task, until the next roll, or for good."""


@dataclass(frozen=True)
class Note:
    """One line of a task's report. A warning is something the user should check."""

    text: str
    warning: bool = False
    lasts: Lasts = field(default="always", compare=False)


def warn(text: str, lasts: Lasts = "always") -> Note:
    return Note(text, True, lasts)


Progress = Callable[[float], None]
"""Told the share of the work that is done, from 0 to 1."""


def no_progress(done: float) -> None:
    """The callback for a caller that shows none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The callback for one stage of a longer task."""
    return lambda done: progress(start + (end - start) * done)

"""The application: its first screen, and the keys that work on every one."""

import os
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding
from textual.screen import Screen

from pps.i18n import N_
from pps.ui.dialogs.dialog import Dialog
from pps.ui.dialogs.help import HelpDialog
from pps.ui.screen import BaseScreen
from pps.ui.screens.start import StartScreen
from pps.ui.shell import Shell
from pps.ui.words import Keys


class PpsApp(Shell):
    TITLE = "pps"
    CSS_PATH = Path(__file__).with_name("kit.tcss")
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[Keys] = [
        Binding("question_mark", "help", N_("Help"), show=False),
        Binding("f1", "help", N_("Help"), show=False, priority=True),
        Binding("f6", "focus_next", N_("Next pane"), show=False),
        Binding("f8", "switch_language", N_("Chinese or English"), show=False, priority=True),
        Binding("f9", "switch_theme", N_("Light or dark"), show=False, priority=True),
        Binding("ctrl+q", "quit", N_("Quit"), show=False, priority=True),
    ]

    def first_screen(self) -> Screen[Any]:
        """What the app opens on."""
        return StartScreen()

    def _leave_with_terminal(self) -> None:
        # Textual would spin for ever on a closed terminal whose hang-up signal did not reach it.
        if not os.isatty(0):
            self.exit()

    def on_mount(self) -> None:
        if os.isatty(0) and not self.is_headless:
            self.set_interval(1, self._leave_with_terminal)
        first = self.first_screen()
        self.push_screen(first)
        if isinstance(first, StartScreen) and (path := self.path):
            self.path = None
            first.open(path)

    def action_help(self) -> None:
        if isinstance(self.screen, HelpDialog):
            self.screen.action_cancel()
        elif isinstance(self.screen, BaseScreen | Dialog):
            self.push_screen(HelpDialog(self.screen.help_text, self.screen.active_bindings.values()))

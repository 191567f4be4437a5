"""A form in a dialog."""

from collections.abc import Callable
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import HorizontalGroup

from pps.errors import PpsError
from pps.i18n import N_, _
from pps.ui.dialogs.dialog import Dialog
from pps.ui.forms.fields import Field, Form
from pps.ui.widgets.labels import Action, Prose
from pps.ui.words import Keys, Words, spell

Answer = TypeVar("Answer")


class FormDialog(Dialog[Answer]):
    """Stays open, saying why, while a field is bad or `result` raises PpsError."""

    BINDINGS: ClassVar[Keys] = [Binding("ctrl+s", "accept", N_("OK"))]

    def __init__(
        self, title: Words, form: Form, result: Callable[[], Answer], accept: Words, remark: Words = ""
    ) -> None:
        super().__init__(title)
        self._form, self._result, self._accept, self._remark = form, result, accept, remark
        self._error = Prose(bullet="✗ ", classes="error")

    def body(self) -> ComposeResult:
        yield self._form
        remark = Prose(self._remark, classes="muted")
        remark.styles.margin = (1, 0, 0, 0)
        yield remark
        yield self._error
        with HorizontalGroup(classes="buttons"):
            yield Action(self._accept_label, id="yes", action="screen.accept", classes="default")
            yield Action(lambda: _("Cancel"), id="no", action="screen.cancel")

    def _accept_label(self) -> str:
        return f"{spell(self._accept)} (Ctrl+S)"

    def on_field_changed(self, event: Field.Changed) -> None:
        self._error.show("")

    def action_accept(self) -> None:
        try:
            if self._form.check():
                self.answer(self._result())
        except PpsError as error:
            self._error.show(str(error))

"""Asks the question that an AmbiguousError leaves open."""

from collections.abc import Mapping

from pps.errors import AmbiguousError
from pps.i18n import _
from pps.ui.dialogs.choose import ChooseOne
from pps.ui.dialogs.dialog import Dialog
from pps.ui.dialogs.text import AskText
from pps.ui.words import Words


def question_for(error: AmbiguousError, labels: Mapping[str, Words] | None = None) -> Dialog[str]:
    """A dialog that answers with a value for `error.option`. `labels` puts choices in plainer words."""

    def title() -> str:
        return _("pps needs to know")

    if not error.choices:
        return AskText(title, str(error))
    return ChooseOne(
        title, {choice: (labels or {}).get(choice, choice) for choice in error.choices}, None, str(error)
    )

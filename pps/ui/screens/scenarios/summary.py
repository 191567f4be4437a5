"""A scenario's values as the form shows them, and all of them in a few lines."""

from collections.abc import Mapping
from typing import Any

from pps.i18n import _
from pps.tasks.scenarios import KEYS, PAGES, Key, path_text, value_at


def keys_on(page: str) -> list[Key]:
    return [key for key in KEYS.values() if key.page == page]


def as_text(key: Key, value: Any) -> str:
    if value is None:
        return ""
    if key.kind == "regions":
        return ", ".join(value)
    return path_text(value) if key.kind in ("path", "number", "ages") else str(value)


def _line(key: Key, value: Any) -> str:
    label = _(key.label)
    if key.name.startswith(("control.", "uncertainty.", "urban.between")):
        label = f"{_(key.page)} · {label}"
    if isinstance(value, Mapping) and len(value) > 4:
        first, *_middle, last = value.items()
        text = f"{path_text(dict([first]))} … {path_text(dict([last]))}"
    else:
        text = _(key.choices[value].label) if key.kind == "choice" else as_text(key, value)
    return _("{label}: {value}", label=label, value=text)


def summary(definition: Mapping[str, Any], names: Mapping[str, str]) -> str:
    """The assumptions in words, a line for each. `names` are those of the regions' codes."""

    def lines(scope: Mapping[str, Any]) -> list[str]:
        found = [(key, value_at(scope, key.name)) for page in PAGES for key in keys_on(page)]
        return [
            _line(key, value) for key, value in found if value is not None and key.name not in ("to", "note")
        ]

    said = lines(definition)
    for label, scope in definition.get("regions", {}).items():
        said += [f"{names.get(label, label)} · {line}" for line in lines(scope)]
    note = [definition["note"]] if "note" in definition else []
    if value_at(definition, "migration.method"):
        rest = _("All else stays as in the base.")
    else:
        rest = _("The rest stays as in the base, but its net migrants fade.")
    return "\n".join([*note, *said, rest])

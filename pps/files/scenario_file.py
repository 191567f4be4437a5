"""A scenario's keys and their bounds, and the TOML file that holds them."""

import difflib
import math
import tomllib
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, model_validator

from pps import limits
from pps.errors import PpsError
from pps.files.opening import read_bytes
from pps.i18n import _


def _number(value: object, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(_("“{value}” is not a number. Write one without quotes.", value=value))
    if not low <= value <= high:
        raise ValueError(
            _(
                "{value:g} is out of range. Give a value from {low:g} to {high:g}.",
                value=value,
                low=low,
                high=high,
            )
        )
    return float(value)


def _year(value: object) -> int:
    text = str(value)
    if not (text.isascii() and text.isdigit() and limits.FIRST_YEAR <= int(text) <= limits.LAST_YEAR):
        raise ValueError(
            _(
                "“{value}” is not a year. Give one from {low} to {high}.",
                value=value,
                low=limits.FIRST_YEAR,
                high=limits.LAST_YEAR,
            )
        )
    return int(text)


def _path(value: object, low: float, high: float) -> float | dict[int, float]:
    if not isinstance(value, Mapping):
        return _number(value, low, high)
    years = [_year(year) for year in value]
    if not years:
        raise ValueError(_("The path is empty. Give a year and a value, or leave the key out."))
    for earlier, later in zip(years, years[1:], strict=False):  # noqa: RUF007
        if later <= earlier:
            raise ValueError(
                _(
                    "The year {later} follows {earlier}. Put the years in rising order, each once.",
                    later=later,
                    earlier=earlier,
                )
            )
    return {year: _number(point, low, high) for year, point in zip(years, value.values(), strict=True)}


def _path_in(low: float, high: float) -> PlainValidator:
    return PlainValidator(partial(_path, low=low, high=high))


def _number_in(low: float, high: float) -> PlainValidator:
    return PlainValidator(partial(_number, low=low, high=high))


Assumption = Any
"""A number, or a path of year to value."""


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    def _at_most_one(self, *names: str) -> Self:
        if all(getattr(self, name) is not None for name in names):
            raise ValueError(
                _("{one} and {other} say the same thing in two ways. Keep one.", one=names[0], other=names[1])
            )
        return self


class Section(_Keys):
    between: Literal["linear", "step"] | None = None


class Fertility(Section):
    tfr: Annotated[Assumption, _path_in(0, 15)] = None
    tfr_change: Annotated[Assumption, _path_in(-10, 10)] = None
    sex_ratio: Annotated[Assumption, _path_in(50, 200)] = None
    mean_age: Annotated[Assumption, _path_in(18, 42)] = None


class LifeExpectancy(_Keys):
    male: Annotated[Assumption, _path_in(15, 120)] = None
    female: Annotated[Assumption, _path_in(15, 120)] = None


class Mortality(Section):
    decay: Annotated[Assumption, _path_in(-0.5, 0.5)] = None
    life_expectancy: LifeExpectancy | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        return self._at_most_one("decay", "life_expectancy")


class Migration(Section):
    net: Annotated[Assumption, _path_in(-1e9, 1e9)] = None
    moves: Annotated[Assumption, _path_in(0, 20)] = None
    method: Literal["counts", "rates", "none"] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        return self if self.method == "counts" else self._at_most_one("net", "method")


class Control(Section):
    total: Annotated[Assumption, _path_in(0, 1e11)] = None
    births: Annotated[Assumption, _path_in(0, 1e10)] = None
    deaths: Annotated[Assumption, _path_in(0, 1e10)] = None


class Urban(Section):
    regions: list[str] | None = None
    share: Annotated[Assumption, _path_in(0, 1)] = None
    growth_difference: Annotated[Assumption, _path_in(-0.5, 0.5)] = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        return self._at_most_one("share", "growth_difference")


class Uncertainty(_Keys):
    fertility: Annotated[float | None, _number_in(0, 0.5)] = None
    mortality: Annotated[float | None, _number_in(0, 0.5)] = None
    migration: Annotated[float | None, _number_in(0, 0.2)] = None
    persistence: Annotated[float | None, _number_in(0, 0.99)] = None
    correlation: Annotated[float | None, _number_in(0, 1)] = None


class Sections(_Keys):
    fertility: Fertility | None = None
    mortality: Mortality | None = None
    migration: Migration | None = None
    control: Control | None = None
    urban: Urban | None = None
    uncertainty: Uncertainty | None = None


class Scenario(Sections):
    to: Annotated[int, PlainValidator(_year)]
    base_year: Annotated[int | None, PlainValidator(_year)] = None
    note: str = ""
    schedules: str | None = None
    regions: dict[str, Sections] = Field(default_factory=dict)


def validated(definition: Mapping[str, Any], where: str) -> Scenario:
    try:
        return Scenario.model_validate(dict(definition))
    except ValidationError as error:
        problems = [
            f"{where}: {'.'.join(map(str, e['loc']))}: {_problem(dict(e))}" for e in error.errors()[:5]
        ]
        raise PpsError("\n".join(problems)) from None


def _problem(error: dict[str, Any]) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "missing":
        return _("The key is missing. Add a line such as “to = 2050”.")
    if error["type"] == "literal_error":
        return _(
            "“{value}” is not a choice here. Use {choices}.",
            value=error["input"],
            choices=error["ctx"]["expected"],
        )
    if error["type"] == "extra_forbidden":
        keys = _keys_at(error["loc"][:-1])
        near = difflib.get_close_matches(str(error["loc"][-1]), keys, 1)
        if near:
            return _("There is no such key. Did you mean “{key}”?", key=near[0])
        return _("There is no such key. The keys here are: {keys}.", keys=", ".join(keys))
    return _("“{value}” is the wrong kind of value. docs/scenarios.md shows each key.", value=error["input"])


def _keys_at(place: tuple[str, ...]) -> list[str]:
    models: dict[str, type[BaseModel]] = {
        "fertility": Fertility,
        "mortality": Mortality,
        "life_expectancy": LifeExpectancy,
        "migration": Migration,
        "control": Control,
        "urban": Urban,
        "uncertainty": Uncertainty,
    }
    return list((models.get(place[-1], Sections) if place else Scenario).model_fields)


def as_dict(scenario: Scenario) -> dict[str, Any]:
    """Only what is set, with the plain keys ahead of the sections."""

    def pruned(value: Any) -> Any:
        if not isinstance(value, BaseModel | dict):
            return value
        inner = {key: pruned(item) for key, item in dict(value).items()}
        return {key: item for key, item in inner.items() if item is not None and item != {} and item != ""}

    return dict(sorted(pruned(scenario).items(), key=lambda item: isinstance(item[1], dict)))


def read(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise PpsError(_("There is no file {path}. Check the name.", path=path))
    data = read_bytes(path)
    try:
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError:
        raise PpsError(_("{path} is not UTF-8 text. Save it as UTF-8.", path=path)) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise PpsError(
            _("{path} is not valid TOML: {error}. Correct that line.", path=path, error=error)
        ) from None


def to_toml(definition: Mapping[str, Any]) -> str:
    def with_text_keys(value: Any) -> Any:
        return (
            {str(key): with_text_keys(item) for key, item in value.items()}
            if isinstance(value, Mapping)
            else value
        )

    return tomli_w.dumps(with_text_keys(definition))

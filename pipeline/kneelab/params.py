"""What parameters are made of. Each part declares its own, in its params.py."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError
from pydantic.alias_generators import to_snake
from ruamel.yaml import YAML, YAMLError

from kneelab.errors import InputError, did_you_mean

METHODS = ("published", "recommended")
Overrides = Mapping[str, Any] | BaseModel | None

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
SmallShare = Annotated[float, Field(ge=0, le=0.2)]
Count = Annotated[int, Field(ge=0)]
AtLeastOne = Annotated[int, Field(ge=1)]
Order = Annotated[int, Field(ge=1, le=10)]
Rate = Annotated[float, Field(ge=20, le=1000)]
Distance = Annotated[float, Field(ge=8, le=10_000)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
Conditions = list[Annotated[str, StringConstraints(to_lower=True)]]  # as the sheets are read


class Values(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Section(Values):
    """A section of params.yaml, which goes by the name of its class: `Angle` is `angle`."""

    @classmethod
    def key(cls) -> str:
        return to_snake(cls.__name__)


_Model = TypeVar("_Model", bound=BaseModel)
_Section = TypeVar("_Section", bound=Section)


def check_below_nyquist(cutoff_hz: float, rate_hz: float) -> None:
    if cutoff_hz >= rate_hz / 2:
        raise ValueError(f"cutoff_hz ({cutoff_hz:g}) must be below half of rate_hz ({rate_hz:g})")


def read_yaml(path: Path) -> dict[str, Any]:
    """YAML 1.2, as DVC reads it: 1e-3 is a number, and a repeated key is an error."""
    try:
        content = YAML(typ="safe").load(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path.name}: cannot be opened ({error.strerror}).") from error
    except YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        where = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{path.name}{where}: not valid YAML ({problem}).") from error
    if not isinstance(content, dict):
        raise InputError(f"{path.name}: expected lines of 'name: value'.")
    return content


def _explain(model: Any, error: Any, *within: str) -> str:
    place = ".".join(map(str, (*within, *error["loc"])))
    if error["type"] == "extra_forbidden":
        for name in error["loc"][:-1]:
            model = model.model_fields[name].annotation
        return f"{place} is not a parameter. {did_you_mean(error['loc'][-1], model.model_fields)}"
    if error["type"] == "value_error":
        return f"{place}: {error['ctx']['error']}."
    if error["type"] == "model_type":
        return f"{place} should be a section of parameters, not {error['input']!r}."
    return f"{place} {error['msg'].removeprefix('Input ')}, not {error['input']!r}."


def checked(model: type[_Model], values: object, source: str, *within: str) -> _Model:
    try:
        return model.model_validate(values)
    except ValidationError as errors:
        lines = (f"{source}: {_explain(model, error, *within)}" for error in errors.errors())
        raise InputError("\n".join(lines)) from None


def section(kind: type[_Section], values: Overrides) -> _Section:
    """One section, from the defaults and whatever the caller changes."""
    given = dict(values) if isinstance(values, Mapping) else values
    return checked(kind, {} if given is None else given, "params", kind.key())


def check_method(method: str) -> str:
    if method not in METHODS:
        raise InputError(f"'{method}' is not a method. {did_you_mean(method, METHODS)}")
    return method


def check_height(height_m: float | None) -> float | None:
    """None for a height that is unknown, as an empty cell's NaN is."""
    if height_m is None or math.isnan(height_m):
        return None
    if not 0.5 <= height_m <= 2.6:
        raise InputError(f"a height of {height_m:g} is not plausible. Give it in metres.")
    return height_m

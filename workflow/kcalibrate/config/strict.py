"""Settings that refuse unknown keys, with faults worded for the person who wrote the YAML."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from kcalibrate.errors import InputError, suggest


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"found {str(value).lower()}|Give a number.")
    return value


def one_or_many(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


Number = Annotated[float, BeforeValidator(_no_boolean), Field(allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(gt=0, le=1)]
Names = Annotated[list[str], BeforeValidator(one_or_many)]


class Settings(BaseModel):
    """Base of every block of settings. A validator raises `ValueError("cause|Remedy.")`."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        use_attribute_docstrings=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for name in given:
                if name not in cls.model_fields:
                    raise ValueError(f"unknown key '{name}'|{suggest(str(name), cls.model_fields)}")
        return given


S = TypeVar("S", bound=Settings)


def validate(schema: type[S], given: object, source: object, within: Sequence[str] = ()) -> S:
    """Settings from parsed YAML, or an InputError that names the first faulty key."""
    try:
        return schema.model_validate(given)
    except ValidationError as faults:
        fault = faults.errors()[0]
    path = [*within, *(str(step) for step in fault["loc"] if step != "[key]")]
    place = f"{source}, at {'.'.join(path)}" if path else source
    found = fault["input"]
    if fault["type"] == "value_error":
        cause, _, remedy = str(fault["ctx"]["error"]).rpartition("|")
    elif fault["type"] == "missing":
        cause, remedy = "this key is required", "Add it."
    elif fault["type"] == "literal_error":
        choices = re.findall("'(.*?)'", fault["ctx"]["expected"])
        cause, remedy = f"unknown value '{found}'", suggest(str(found), choices)
    elif fault["type"] in ("model_type", "dict_type"):
        cause, remedy = f"found {found!r}", "Give `key: value` pairs here; check the indentation."
    else:
        cause = "found no value" if found is None else f"found {found!r}"
        remedy = fault["msg"].replace("Input", "It") + "."
    raise InputError(place, cause, remedy)

"""The catalogue: every YAML file here."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from kcalibrate.base.settings import Number, Positive, Settings, validate
from kcalibrate.base.yaml_file import read_shipped_yaml
from kcalibrate.catalogue.expression import check, variables
from kcalibrate.quantities.columns import at_rate, quantity_of

FORMAT = 1
ANY_SITE = "any"


class Piece(Settings):
    when: str | None = None
    """A comparison. The last piece usually has none."""
    value: str

    @field_validator("when", "value")
    @classmethod
    def _is_arithmetic(cls, text: str | None) -> str | None:
        return text and check(text)


class Equation(Settings):
    format: int = FORMAT
    """The version of this form."""
    label: str = ""
    citation: str = "not stated"
    grade: Literal["paper", "second-hand", "fitted", "simulated", "own"] = "own"
    """Whence the coefficients: read in the paper, read in other software, or fitted here."""
    site: str = "not stated"
    """Where the sensor was worn; `any` if it does not matter."""
    population: str = "people not stated"
    output: str
    """The feature that it estimates, which gives its unit."""
    pieces: Annotated[list[Piece], Field(min_length=1)]
    """The first piece whose condition holds gives the value."""
    where: dict[str, "str | Equation"] = {}
    """Names for use in the pieces: each is arithmetic, or an equation, and may use those before."""
    epoch_s: Positive | None = None
    """The only epoch for which the equation holds."""
    rate_hz: Positive | None = None
    """The only sample rate of acceleration for which it holds."""
    ranges: dict[str, tuple[Number | None, Number | None]] = {}
    """The lowest and highest value of a feature or trait among those it was made on."""
    floor: Number | None = None
    then: str | None = None
    """Arithmetic on the `value`, applied last; a change of unit."""
    caution: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _readable(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if isinstance(given.get("format"), int) and given["format"] > FORMAT:
            raise ValueError(
                f"format {given['format']} is newer than this release|Upgrade kcalibrate."
            )
        if "value" in given and "pieces" not in given:  # the short form of one piece
            return {k: v for k, v in given.items() if k != "value"} | {
                "pieces": [{"value": given["value"]}]
            }
        return given

    @model_validator(mode="after")
    def _then_is_arithmetic(self) -> Self:
        for text in (self.then or "0", *self.where.values()):
            if isinstance(text, str):
                check(text)
        return self

    @property
    def inputs(self) -> list[str]:
        texts = [text for piece in self.pieces for text in (piece.when, piece.value) if text]
        names = [name for text in texts for name in variables(text)]
        for defined, part in reversed(self.where.items()):
            names = [name for name in names if name != defined]
            names += variables(part) if isinstance(part, str) else part.inputs
        return list(dict.fromkeys(names + [n for n in variables(self.then or "0") if n != "value"]))

    def columns(self, renamed: Mapping[str, str]) -> dict[str, str]:
        """The feature to take for each input."""
        columns = {name: renamed.get(name, name) for name in self.inputs}
        for name in self.inputs:
            if self.rate_hz and (quantity := quantity_of(name)) and quantity.of_raw_samples:
                columns[name] = at_rate(columns[name], self.rate_hz)
        return columns

    def conditions(self) -> str:
        rate = [f"acceleration at {self.rate_hz:g} Hz"] if self.rate_hz else []
        return " and ".join(rate + ([f"epochs of {self.epoch_s:g} s"] if self.epoch_s else []))

    def is_elsewhere(self, site: str | None) -> bool:
        """Whether a sensor worn there is known not to be where this equation's was."""
        return bool(site) and self.site.lower() not in (ANY_SITE, "not stated", str(site).lower())

    def __str__(self) -> str:
        text = "; else ".join(f"if {p.when}: {p.value}" if p.when else p.value for p in self.pieces)
        if self.where:
            parts = (f"{name} = ({part})" for name, part in self.where.items())
            text += f"; where {', '.join(parts)}"
        return f"{text}; then {self.then}" if self.then else text


@cache
def catalogue() -> dict[str, Equation]:
    return {
        name: validate(Equation, entry, path, [name])
        for path in sorted(Path(__file__).parent.glob("*.yaml"))
        for name, entry in read_shipped_yaml(path).items()
    }

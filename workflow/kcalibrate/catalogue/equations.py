"""The catalogue: every YAML file here, and each paper's equations.yaml."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from kcalibrate.catalogue.expression import variables
from kcalibrate.config.strict import Number, Positive, Settings, validate
from kcalibrate.quantities import at_rate
from kcalibrate.readers.yaml_file import read_yaml


class Piece(Settings):
    when: str | None = None
    value: str


class Equation(Settings):
    label: str
    citation: str
    site: str
    population: str
    output: str
    pieces: list[Piece]
    """The first piece whose condition holds gives the value."""
    epoch_s: Positive | None = None
    """The only epoch for which the equation holds."""
    rate_hz: Positive | None = None
    """The only sample rate of acceleration for which it holds."""
    floor: Number | None = None
    caution: str | None = None

    @property
    def inputs(self) -> list[str]:
        texts = [text for piece in self.pieces for text in (piece.when, piece.value) if text]
        return list(dict.fromkeys(name for text in texts for name in variables(text)))

    def columns(self, renamed: Mapping[str, str]) -> dict[str, str]:
        """The feature to take for each input."""
        names = {name: renamed.get(name, name) for name in self.inputs}
        return {n: at_rate(own, self.rate_hz) if self.rate_hz else own for n, own in names.items()}

    def conditions(self) -> str:
        rate = [f"acceleration at {self.rate_hz:g} Hz"] if self.rate_hz else []
        return " and ".join(rate + ([f"epochs of {self.epoch_s:g} s"] if self.epoch_s else []))

    def __str__(self) -> str:
        return "; else ".join(f"if {p.when}: {p.value}" if p.when else p.value for p in self.pieces)


@cache
def catalogue() -> dict[str, Equation]:
    here = Path(__file__).parent
    files = sorted([*here.glob("*.yaml"), *here.parent.glob("papers/*/equations.yaml")])
    return {
        name: validate(Equation, entry, path, [name])
        for path in files
        for name, entry in read_yaml(path).items()
    }

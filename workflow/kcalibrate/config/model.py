"""The keys of one model."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from kcalibrate.catalogue.equations import catalogue
from kcalibrate.config.strict import Names, Number, Settings, Share
from kcalibrate.errors import suggest
from kcalibrate.models.formula import parse_formula, term_name

KINDS = ("formula", "equation", "column")


class Branch(Settings):
    by: str | None = None
    """The feature that picks the branch. By default the formula's first."""
    cutoff: Number | None = None
    """A fixed cut-off. Without it, the one that best sets `upper_activities` apart."""
    upper_activities: Names = []
    """Patterns of the activities that belong at or above the cut-off."""
    upper_fit: Literal["upper", "all"] = "upper"
    """Fit the upper line to the epochs above the cut-off, or to all."""

    @model_validator(mode="after")
    def _has_a_cutoff(self) -> Self:
        if self.cutoff is None and not self.upper_activities:
            raise ValueError("nothing places the cut-off|Give cutoff or upper_activities.")
        return self


class Model(Settings):
    formula: str | None = None
    """Predictors to fit, such as `mass_kg * tav_mg`."""
    equation: str | None = None
    """A published equation from the catalogue."""
    column: str | None = None
    """An estimate that a device made."""
    fit: Literal["ols", "stepwise", "branched", "mixed"] = "ols"
    """How the formula is fitted."""
    p_enter: Share = 0.05
    """Stepwise: a term enters below this P."""
    p_remove: Share = 0.10
    """Stepwise: a term leaves above this P."""
    branch: Branch | None = None
    random_slopes: Names = []
    """Mixed: terms whose slope also varies between participants."""
    activities: Names | None = None
    """The activities or groups on which the model is fitted and judged. By default all."""
    judge_on: Names | None = None
    """Other activities or groups on which to judge it instead."""
    outside_range: Literal["flag", "clip", "exclude"] = "flag"
    """What to do where a predictor is outside the range that was fitted."""
    floor: Number | None = None
    """Raise estimates below this to it."""
    inputs: dict[str, str] = {}
    """For an equation: the feature to take for each of its inputs, where names differ."""
    criterion: str | None = None
    """This model's criterion, if not the study's."""
    label: str | None = None
    """The model's name in tables and figures."""
    optional: bool = False
    """Leave the model out, with a note, if the cohort cannot support it."""
    plot: bool = True
    """Whether the standard figures show this model."""

    @model_validator(mode="before")
    @classmethod
    def _criterion_before_tilde(cls, given: Any) -> Any:
        if isinstance(given, dict) and "~" in str(given.get("formula")):
            left, _, right = str(given["formula"]).partition("~")
            return given | {"formula": right} | ({"criterion": left} if left.strip() else {})
        return given

    @field_validator("formula")
    @classmethod
    def _parses(cls, formula: str | None) -> str | None:
        if formula is not None:
            parse_formula(formula)
        return formula

    @field_validator("equation")
    @classmethod
    def _is_catalogued(cls, name: str | None) -> str | None:
        if name is not None and name not in catalogue():
            raise ValueError(f"the catalogue has no '{name}'|{suggest(name, catalogue())}")
        return name

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        if sum(bool(getattr(self, kind)) for kind in KINDS) != 1:
            raise ValueError("a model is of one kind|Give one of formula, equation and column.")
        belongs = {
            "fit": (self.formula, "a formula"),
            "p_enter": (self.fit == "stepwise", "fit: stepwise"),
            "p_remove": (self.fit == "stepwise", "fit: stepwise"),
            "branch": (self.fit == "branched", "fit: branched"),
            "random_slopes": (self.fit == "mixed", "fit: mixed"),
            "judge_on": (self.formula, "a formula"),
            "outside_range": (self.formula, "a formula"),
            "inputs": (self.equation, "an equation"),
        }
        for name, (applies, owner) in belongs.items():
            if not applies and getattr(self, name) != Model.model_fields[name].default:
                raise ValueError(
                    f"{name} has no effect without {owner}|Add that, or remove {name}."
                )
        if self.fit == "branched" and not self.branch:
            raise ValueError("fit: branched lacks its branch|Add `branch: {cutoff: ...}`.")
        if self.p_enter > self.p_remove:
            raise ValueError("p_enter exceeds p_remove, so steps could cycle|Raise p_remove.")
        terms = [term_name(term) for term in parse_formula(self.formula or "1").terms]
        for name in self.random_slopes:
            if name not in terms:
                raise ValueError(f"'{name}' is no term of the formula|{suggest(name, terms)}")
        known = catalogue()[self.equation].inputs if self.equation else []
        for name in self.inputs:
            if name not in known:
                raise ValueError(f"the equation has no input '{name}'|{suggest(name, known)}")
        return self

    def predictors(self) -> list[str]:
        """The columns of the feature table that a prediction needs."""
        if self.equation:
            return list(catalogue()[self.equation].columns(self.inputs).values())
        if self.column:
            return [self.column]
        by = [self.branch.by] if self.branch and self.branch.by else []
        return list(dict.fromkeys([*parse_formula(self.formula or "").variables, *by]))

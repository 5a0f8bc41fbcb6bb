"""From the user's config to complete, checked studies."""

import re
from collections.abc import Mapping
from typing import Any

from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.settings import validate
from kcalibrate.base.yaml_file import read_shipped_yaml
from kcalibrate.config.equations import with_equations
from kcalibrate.config.model import KINDS
from kcalibrate.config.schema import SIMULATED, Config, Simulation, Study
from kcalibrate.config.substitution import substituted
from kcalibrate.papers.registry import options_schema, paper_file, paper_names
from kcalibrate.quantities.columns import base_name, split_lag

STUDY_NAME = r"[A-Za-z0-9][A-Za-z0-9_.\-]*"


def resolve_config(given: Mapping[str, Any], source: str = "config") -> Config:
    """Lay each study over its paper's preset, and check all that needs no data."""
    merged = dict(given)
    if isinstance(merged.get("studies"), Mapping):
        merged["studies"] = {
            name: _over_preset(study, f"{source}, at studies.{name}.paper")
            for name, study in merged["studies"].items()
        }
    config = validate(Config, merged, source)
    folders = ["index.html"]
    for name, study in config.studies.items():
        place = f"{source}, at studies.{name}"
        if not re.fullmatch(STUDY_NAME, name) or name.lower() in folders:
            raise InputError(
                place,
                f"'{name}' cannot name a folder of its own in results/",
                "Use letters, digits, _, . and -, and put free text under `title`.",
            )
        folders.append(name.lower())
        study = config.studies[name] = substituted(with_equations(study, place), place)
        _check_study(study, place)
        if study.paper:
            within = ["studies", name, "options"]
            options = validate(options_schema(study.paper), study.options, source, within)
            config.studies[name] = study.model_copy(update={"options": options.model_dump()})
    return config


def _over_preset(study: Any, place: str) -> Any:
    if not isinstance(study, Mapping):
        return study
    paper = study.get("paper")
    if paper is None:
        return _overlay({}, study)
    if paper not in paper_names():
        raise InputError(place, f"unknown paper '{paper}'", suggest(str(paper), paper_names()))
    preset = read_shipped_yaml(paper_file(paper, "preset.yaml"))
    _clear_what_is_replaced(preset, study)
    return _overlay(preset, study)


def _overlay(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, `null` removes a key, and any other value replaces."""
    merged = dict(under)
    for name, value in over.items():
        if value is None and name in merged:
            del merged[name]
        elif isinstance(value, Mapping):
            below = merged.get(name)
            merged[name] = _overlay(below if isinstance(below, Mapping) else {}, value)
        else:
            merged[name] = value
    return merged


def _clear_what_is_replaced(preset: dict[str, Any], study: Mapping[str, Any]) -> None:
    """Drop the preset's keys that would contradict or mislabel an override."""
    windows = study.get("windows")
    if isinstance(windows, Mapping):
        span = ("last_s", "start_s", "end_s")
        kept = preset.get("windows", {})
        if any(windows.get(name) is not None for name in span):
            rivals = span[1:] if windows.get("last_s") else span[:1]
            for name in (*rivals, "by_activity"):
                kept.pop(name, None)
    models = study.get("models")
    for name, model in models.items() if isinstance(models, Mapping) else ():
        under = preset.get("models", {}).get(name)
        if not under or not isinstance(model, Mapping):
            continue
        kinds = [kind for kind in KINDS if model.get(kind)]
        if any(kind not in under for kind in kinds):
            under.clear()
        elif any(model[kind] != under[kind] for kind in kinds):
            under.pop("label", None)
            under.pop("optional", None)
        if model.get("fit", "branched") != "branched":
            under.pop("branch", None)


def _check_study(study: Study, place: str) -> None:
    if study.options and not study.paper:
        raise InputError(f"{place}.options", "options belong to a paper", "Add `paper`.")
    if (
        (reference := study.agreement.reference)
        and reference not in study.models
        and not study.paper
    ):
        raise InputError(
            f"{place}.agreement.reference",
            f"no model '{reference}'",
            suggest(reference, study.models),
        )
    if study.simulation != Simulation() and study.cohort != SIMULATED:
        raise InputError(
            f"{place}.simulation", "the cohort is not simulated", "Set `cohort: simulated`."
        )
    for name, model in study.models.items():
        criterion, here = study.criterion_of(model), f"{place}.models.{name}"
        if not criterion and (model.formula or not study.free_living):
            raise InputError(
                f"{place}.criterion", "this key is required", "Name the measured feature."
            )
        earlier = list(study.models)[: list(study.models).index(name)]
        for part in (model.combine.from_acc, model.combine.from_hr) if model.combine else ():
            if part not in earlier:
                raise InputError(
                    here, f"no model '{part}' stands before it", suggest(part, earlier)
                )
            if study.criterion_of(study.models[part]) != criterion:
                raise InputError(here, f"{part} has another criterion", "Combine like with like.")
        if criterion in {split_lag(own)[0] for own in model.predictors()}:
            raise InputError(
                here, f"the criterion {criterion} predicts itself", "Name another feature."
            )
        gives = model.definition.output if model.definition else model.column
        estimate, measured = base_name(gives or ""), base_name(criterion)
        if estimate and measured and estimate != measured:
            raise InputError(
                here,
                f"the model gives {estimate}, but the criterion is {measured}",
                f"Compare like with like: give this model a `criterion` in {estimate}.",
            )

"""Which columns and models of a study play the parts that the paper gives them."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.names import key, matches
from kcalibrate.config.formula import Factor, parse_formula
from kcalibrate.papers.weippert2013.options import Options
from kcalibrate.quantities.columns import base_name, heading_of
from kcalibrate.windows.groups import among
from kcalibrate.words.names import joined

HEART, BREATHING = "hr_bpm", "breathing_rate_per_min"
METRICS = {"odba": "odba_mg_s", "tav": "tav_mg", "vedba": "vedba_mg"}
PAPER_MODELS = {"odba": "ODBA", "tav": "TAV", "tav_branch": "TAV-branch", "vedba": "VeDBA"}


def options(results: Results) -> Options:
    return Options(**results.study.options)


def lines(results: Results) -> dict[str, str]:
    """The models that are a straight line on one feature, and that feature."""
    features = {}
    for name in results.models.index[results.models["method"] == "ols"]:
        model = results.study.models[name]
        formula = parse_formula(model.formula or "")
        feature = next(iter(formula.variables), "")
        plain = formula.terms == ((Factor(feature),),) and not (model.criterion or model.activities)
        if plain and pd.api.types.is_numeric_dtype(results.features[feature]):
            features[name] = feature
    return features


def locomotion(results: Results) -> str:
    """Return in words the activities that the branched model's cut-off is meant to set apart."""
    branch, features = results.study.models["tav_branch"].branch, results.features
    assert branch
    return joined(features.loc[among(features, branch.upper_activities), "activity"].unique())


def fitted_sample(results: Results) -> str:
    return "the development sample" if results.study.validation == "holdout" else "all participants"


def as_in_paper(results: Results, model: str) -> bool:
    """Whether a model still is what the paper calls by its name, so that they can be compared."""
    if model not in results.models.index or model not in PAPER_MODELS:
        return False
    row = results.models.loc[model]
    return (
        row["method"] == ("branched" if model == "tav_branch" else "ols")
        and base_name(row["criterion"]) == "vo2_ml_min_kg"
        and len(parse_formula(row["specification"]).terms) == 1
        and base_name(row["specification"]) == METRICS[model.removesuffix("_branch")]
    )


def _by_device(results: Results, base: str) -> dict[str, str]:
    columns = [name for name in results.features if name.endswith(f"_{base}")]
    bare = {"": base} if base in results.features else {}
    return {name.removesuffix(f"_{base}"): name for name in columns} or bare


def _carts(results: Results) -> set[str]:
    supply = results.dataset.supply
    return set(supply.loc[supply["feature"] == results.study.criterion, "device"]) or {"cart"}


def wearable_column(results: Results, base: str) -> str:
    """The wearable's heart or breathing rate: that of a device other than the calorimeter."""
    columns, label = _by_device(results, base), heading_of(base).label.lower()
    if named := options(results).wearable:
        if key(named) not in columns:
            raise UnsupportedError(f"the device '{named}' gives no {label}")
        return columns[key(named)]
    if not columns:
        raise UnsupportedError(f"no recording has {label}")
    others = [device for device in columns if device not in _carts(results)] or list(columns)
    if len(others) > 1:
        raise UnsupportedError(f"{listing(others)} all give {label}: set `options.wearable`")
    return columns[others[0]]


def cart_column(results: Results, base: str) -> str:
    """The calorimeter's own reading of what the wearable also measures."""
    worn = wearable_column(results, base)
    devices, carts = _by_device(results, base), _carts(results)
    columns = [column for device, column in devices.items() if device in carts and column != worn]
    if len(columns) != 1:
        label = heading_of(base).label.lower()
        raise UnsupportedError(f"it needs {label} from both a wearable and the calorimeter")
    return columns[0]


def at_rest(results: Results, column: str) -> pd.Series:
    """Return each participant's mean of a column over their resting epochs."""
    patterns, features = options(results).rest_activities, results.features
    resting = features[features["activity"].map(lambda name: matches(name, patterns))]
    if resting[column].isna().all():
        raise UnsupportedError(f"no activity fits `options.rest_activities` ({listing(patterns)})")
    return resting.groupby("participant")[column].mean()

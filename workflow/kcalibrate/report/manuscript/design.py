"""Methods: who was studied, what they did, and with what they were measured."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.names import category_label
from kcalibrate.config.cut_points import AppliedCutPoints
from kcalibrate.config.schema import COHORT
from kcalibrate.models.record import ModelRecord
from kcalibrate.quantities.columns import base_name, device_in, quantity_of
from kcalibrate.quantities.sites import site_in_words
from kcalibrate.record.steps import Step, TrunkStep
from kcalibrate.report.tables.participants import sexes
from kcalibrate.words.blanks import blank
from kcalibrate.words.markup import cite
from kcalibrate.words.names import capitalised, feature_words, joined, spaced
from kcalibrate.words.numbers import count, fixed

NO_CRITERION = "No estimate was compared with a criterion."
_MOST_ACTIVITIES = 16
_DEFINITIONS = {
    "odba_mg_s": (
        "Overall dynamic body acceleration (ODBA) was the time integral of the three axes' absolute "
        "deviations from their means."
    ),
    "tav_mg": (
        "Total acceleration variability (TAV) was the sum of the distances between successive "
        "three-axis samples."
    ),
    "vedba_mg": (
        "Vector dynamic body acceleration (VeDBA) was the sum of the absolute deviations of the vector "
        "magnitude from its mean, and not the norm of the dynamic vector, which has the same name."
    ),
    "enmo_mg": (
        "The Euclidean norm minus one (ENMO) was the mean vector magnitude less 1 g, with negative "
        f"values set to zero {cite('vanhees2013')}."
    ),
    "mad_mg": (
        "The mean amplitude deviation (MAD) was the mean absolute deviation of the vector magnitude "
        f"from its mean {cite('vahaypya2015')}."
    ),
    "bfen_g": (
        "Filtered acceleration was the mean vector magnitude after a fourth-order Butterworth filter of "
        "each axis, with a pass band of 0.1 to 15 Hz."
    ),
    "hras_bpm": "Heart rate above sleep was heart rate less the person's sleeping heart rate.",
}
_OUTCOMES = {
    "oxygen": "oxygen uptake (VO₂)",
    "activity energy": "activity energy expenditure (AEE)",
}


def steps(results: Results, kind: type[Step]) -> list[str]:
    """Return a sentence on each step of a kind. One that ran for only some says for how many."""
    analysed = set(results.fitted.participants.query("analysed")["participant"])
    table, text = results.fitted.record.table(kind, done=lambda step: step.in_methods()), []
    table["rank"] = [kind.__subclasses__().index(type(step)) for step in table["fact"]]
    for (_, done), people in table.groupby(["rank", "done"])["participant"]:
        number = len(analysed & set(people)) if people.all() else len(analysed)
        some = f" in {number:,} of {count(len(analysed), 'participant')}"
        text += [f"{done}{some if number < len(analysed) else ''}."] if number else []
    return text


def models_with_results(results: Results) -> list[ModelRecord]:
    """Return the models that were fitted, judged or gave estimates, and those that they rest on."""
    records = results.fitted.records
    names = {record.model for record in records if record.fitted_on or record.judged_on}
    names |= set(results.fitted.estimated)
    names |= set(results.daily.free_living.dropna(subset="tee_mj_d")["model"])
    for record in reversed(records):
        names.update(record.parts if record.model in names else ())
    return [record for record in records if record.model in names]


def participants(results: Results) -> list[str]:
    about = results.dataset.about
    return [
        "These data are simulated." if results.simulated else "",
        _size_of_cohorts(results.fitted.participants),
        f"The data come from {about.source.rstrip('.')}." if about.source else "",
        *(blank("Recruitment"), lacking_traits(results), blank("Health")),
        *(blank("Sample size"), blank("Ethics")),
    ]


def _size_of_cohorts(people: pd.DataFrame) -> str:
    whole = count(len(people), "participant")
    sizes = (
        people.reindex(columns=[COHORT])[COHORT]
        .map(category_label, na_action="ignore")
        .value_counts(sort=False)
    )
    if len(sizes) < 2:
        return f"The cohort comprised {whole}."
    each = "; ".join(f"{name}, {size:,}" for name, size in sizes.items())
    return f"We pooled {whole} from {count(len(sizes), 'cohort')} ({each})."


def lacking_traits(results: Results) -> str:
    """Return the blank for what the data do not tell of the people, or "" if they tell all."""
    people = results.traits
    known = {
        "sex": bool(sexes(people)),
        "age": "age_y" in people,
        "body size": "bmi_kg_m2" in people,
    }
    lacking = [trait for trait, is_known in known.items() if not is_known]
    return blank("Traits", f"add {joined(lacking)}") if lacking else ""


def most_sessions(results: Results) -> int:
    """Return the most sessions of one person. One session may be visits that were not told apart."""
    return int(results.features.groupby("participant")["session"].nunique().max())


def independence(results: Results) -> str:
    is_supplied = any(results.fitted.judged[model].method == "column" for model in results.plotted)
    return blank("Independence") if is_supplied else ""


def activities_done(results: Results) -> str:
    used = set(results.analysed["activity"])
    if not (names := [name for name in results.activities if name in used]):
        return ""
    return f"{count(len(names), 'activity')} ({joined(map(spaced, names), _MOST_ACTIVITIES)})"


def most_sessions_of_an_activity(results: Results) -> int:
    """Return the largest number of sessions at which anyone did the same activity."""
    by_bout = results.features.groupby(["participant", "activity"])["session"].nunique()
    return int(by_bout.max()) if len(by_bout) else 0


def protocol(results: Results) -> list[str]:
    sentences = []
    if done := activities_done(results):
        most = most_sessions_of_an_activity(results)
        repeated = f", at up to {most} sessions" if most > 1 else ""
        sentences.append(f"We analysed {done}{repeated}.")
        bouts = results.dataset.bouts
        bouts = bouts[bouts["activity"].isin(results.activities)]
        if len(minutes := ((bouts["end_s"] - bouts["start_s"]) / 60).dropna()):
            sentences.append(f"The median bout lasted {fixed(minutes.median())} min.")
    if len(days := results.daily.worn_days):
        each = days.groupby("participant").size()
        records = f"Free-living records of {count(len(each), 'participant')}"
        if not results.study.free_living or results.study.free_living.days == "calendar":
            sentences.append(f"{records} covered a median of {each.median():g} calendar days.")
        else:
            sentences.append(f"{records} spanned a median of {each.median():g} days.")
    asked = "the setting, the instructions to participants, and the order and intensity of the activities"
    visits = blank("Visits") if done and most_sessions(results) == 1 else ""
    asked = asked if done else "the setting and the instructions"
    return [*sentences, blank("Protocol", f"describe {asked}"), visits]


def criteria_of(results: Results) -> list[str]:
    criteria = [record.criterion for record in results.fitted.judged.values()]
    of_cut_points = [results.study.criterion] if len(results.fitted.classified) else []
    return list(dict.fromkeys(criteria + of_cut_points))


def outcome_words(column: str) -> str:
    """Return a criterion's name in words, without its device."""
    if not (quantity := quantity_of(column)):
        return column
    if quantity.name.startswith("tee"):
        return "total energy expenditure (TEE)"
    if "paee" in quantity.name:
        return "physical activity energy expenditure (PAEE)"
    if quantity.name == "met":
        return "intensity"
    return _OUTCOMES.get(quantity.measures) or feature_words(quantity.name)


def criterion_words(results: Results) -> str:
    units: dict[str, dict[str, None]] = {}
    for column in criteria_of(results):
        quantity = quantity_of(column)
        units.setdefault(outcome_words(column), {})[quantity.unit if quantity else ""] = None
    source = ", by doubly labelled water" if _is_by_water(results) else ""
    outcomes = (f"{words} in {joined(of)}" if any(of) else words for words, of in units.items())
    return joined(outcomes) + source


def _is_by_water(results: Results) -> bool:
    return {device_in(name) for name in criteria_of(results)} == {"dlw"}


def criterion(results: Results) -> list[str]:
    if not criteria_of(results):
        return [NO_CRITERION] if models_with_results(results) else []
    asked = ""
    if _is_by_water(results):
        asked = "describe the dose, the sampling of urine and the analysis of isotopes"
        if results.activities:
            asked += ", and the calorimeter"
    text = [f"The criterion was {criterion_words(results)}."]
    return [*text, *_criterion_of_each_device(results), blank("Criterion", asked)]


def _criterion_of_each_device(results: Results) -> list[str]:
    """Say against which criterion each device was judged, if they have different ones."""
    devices = [r for r in results.fitted.judged.values() if r.method == "column"]
    criteria = dict.fromkeys(record.criterion for record in devices)
    pairs = [
        f"{joined(results.named(r.model) for r in devices if r.criterion == column)} against "
        f"{feature_words(column, with_unit=True)}"
        for column in criteria
    ]
    return [f"We judged {joined(pairs, len(pairs))}."] if len(pairs) > 1 else []


def predictors_of(results: Results) -> list[str]:
    """Return the predictors of the models and cut-points that the user or the paper chose."""
    ranked = {name for name, model in results.study.models.items() if model.for_ranking}
    records = [
        r for r in models_with_results(results) if r.method != "column" and r.model not in ranked
    ]
    names = [name for record in records for name in record.predictors]
    cut_points = AppliedCutPoints.of(results.study.cut_points, with_catalogue=False)
    return list(dict.fromkeys(names + cut_points.columns()))


def device_names(results: Results) -> list[str]:
    records = models_with_results(results)
    return [results.named(r.model) for r in records if r.method == "column" and not r.calibrated_as]


def wearables(results: Results) -> list[str]:
    sentences = []
    if results.kind == "Device":
        sentences.append(f"We tested the estimates of {joined(device_names(results))}.")
    predictors = predictors_of(results)
    worn = [name for name in predictors if (q := quantity_of(name)) and not q.is_trait]
    if words := list(dict.fromkeys(feature_words(base_name(name) or name) for name in worn)):
        sentences.append(capitalised(f"{joined(words, 10)} served to predict the outcome."))
    site = results.study.site
    devices = set().union(*results.dataset.sensors.values())
    if len(sites := sorted({*map(site_in_words, devices)} - {""})) > 1:
        sentences.append(f"Motion sensors were worn at the {joined(sites)}.")
    elif site:
        sentences.append(f"The motion sensor was worn at the {site}.")
    supply = results.dataset.supply
    raw = [bool((q := quantity_of(name)) and q.of_raw_samples) for name in supply["feature"]]
    if rates := sorted(set(supply.loc[raw, "rate_hz"].dropna().round(1))):
        sentences.append(f"Acceleration was analysed at {joined(f'{hz:g}' for hz in rates)} Hz.")
    asked = [blank("Devices"), "" if site else blank("Placement"), blank("Device settings")]
    return [*sentences, *asked, independence(results)]


def definitions(results: Results) -> list[str]:
    """Return the definitions of the predictors that were computed here, and not typed into a table."""
    computed = set(map(base_name, results.dataset.supply["feature"].unique()))
    used = set(map(base_name, predictors_of(results)))
    texts = {"acc_m_s2": " ".join(steps(results, TrunkStep))} | _DEFINITIONS
    return [text for name, text in texts.items() if name in used & computed]

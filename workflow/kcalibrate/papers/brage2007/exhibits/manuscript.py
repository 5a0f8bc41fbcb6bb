"""Methods and findings for a manuscript, as far as their tables and figures could be made."""

import pandas as pd

from kcalibrate.agreement.analyses.standings import shared_pairs
from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.errors import root_mean_square
from kcalibrate.papers.brage2007.analysis.field import PUBLISHED
from kcalibrate.papers.brage2007.analysis.levels import (
    MAIN_LEVELS,
    MODELS,
    TESTS,
    Level,
    model_name,
)
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.words.markup import cite
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import count, fixed, size_of, span

SPOKEN = {
    "branched": "heart rate and acceleration together",
    "hr": "heart rate",
    "acc": "acceleration",
}
_THRESHOLDS = {
    "acc_flex": ("The flex point of ACC", "half the group's median in the slowest walking"),
    "hras_flex": (
        "The flex point of HRaS",
        "half its value in the slowest walking, as regressed on sleeping heart rate",
    ),
    "hras_transition": (
        "The transition HRaS",
        "midway between level walking and running, as regressed on sleeping heart rate",
    ),
}
_SOURCES = {"options": "set beforehand", "published": "that of the original study"}


def write(results: Results, out: Exhibits) -> None:
    names = [record.model for record in results.fitted.records]
    out.described = [name for name in names if name.removesuffix(PUBLISHED) in MODELS]
    out.lead_plots = ["burden", "bland_altman"]
    out.methods = as_paragraphs(
        _levels(results, out.described), _equations(results, out), _branches(results, out.described)
    )
    tests = [
        out.refer_to("{} shows the course of the calibration tests.", "fig1"),
        out.refer_to("The equations of each level are in {}.", "table2", "table3"),
    ]
    out.findings = as_paragraphs(tests, _errors(results, out), _further(out))
    out.headline = _headline(results)


def shared_errors(results: Results, kind: str) -> tuple[dict[Level, float], pd.DataFrame]:
    """Each level's RMSE, from no calibration to the most, and the epochs that the levels share."""
    levels = {model_name(kind, level): level for level in MAIN_LEVELS[::-1]}
    shared = shared_pairs(results.fitted, [name for name in levels if name in results.models.index])
    epochs = next(iter(shared.values()), pd.DataFrame())
    if epochs.empty:
        return {}, epochs
    return {
        levels[n]: root_mean_square(p["predicted"] - p["measured"]) for n, p in shared.items()
    }, epochs


def calibration_words(level: Level) -> str:
    if level.test == "none":
        return "no individual calibration"
    return f"a {TESTS[level.test]}" + (" and calorimetry" if level.calorimetry else "")


def _levels(results: Results, names: list[str]) -> list[str]:
    ran = [MODELS[name.removesuffix(PUBLISHED)] for name in names]
    if not ran:
        return []
    options, kinds = Options(**results.study.options), {kind for kind, _ in ran}
    levels = [level for level in MAIN_LEVELS if level in {level for _, level in ran}]
    signals = {
        "acc": "acceleration (ACC)",
        "hr": "heart rate above sleep (HRaS)",
        "branched": "both together",
    }
    text = [
        "We call AEE per kilogram physical activity intensity (PAI). It was estimated from "
        f"{joined(words for kind, words in signals.items() if kind in kinds)}, at "
        f"{count(len(levels), 'level')} of calibration: "
        f"{'; '.join(f'level {level.label}, {calibration_words(level)}' for level in levels)}."
    ]
    tests = {level.test for level in levels}
    if tests & {"treadmill", "step"}:
        where = joined(TESTS[test] for test in ("treadmill", "step") if test in tests)
        text.append(
            f"In the {where}, each person's own line of PAI on the signal gave a slope and an intercept."
        )
    if "walk" in tests:
        text.append(
            f"The last {options.walk_last_s:g} s of the walk test gave their ratio of PAI to the signal."
        )
    is_fitted = any(name in MODELS for name in names)
    if is_fitted and any(not level.calorimetry and level.test != "none" for level in levels):
        text.append(
            "Without calorimetry, the other participants' mean PAI at the same moment of the test stood "
            "in for the person's own."
        )
    if "step" in tests:
        text.append(
            f"The step test was used from {options.step_from_s:g} s onwards. Its duration, and HRaS after "
            f"{options.recovery_at_s:g} s of recovery, were further terms for heart rate."
        )
    if any(level.test == "walking" for _, level in ran):
        text.append("Levels marked “excl run” used the treadmill test without its running.")
    if any(name.endswith(PUBLISHED) for name in names):
        text.append(
            f"Levels marked “as published” kept the coefficients of the original study {cite('brage2007')}."
        )
    return text


def _equations(results: Results, out: Exhibits) -> list[str]:
    if not (out.mention("table2") or out.mention("table3")):
        return []
    options = Options(**results.study.options)
    terms = "the terms of the original study"
    if options.backward:
        among = "all candidate terms" if options.backward == "full" else terms
        terms = f"terms selected backwards from {among}, leaving at P > {options.p_remove:g}"
    text = [
        "Each level's equation was fitted by random-effects generalised least squares "
        f"{cite('swamy1972')}, with {terms}."
    ]
    if out.mention("table2"):
        text.append(
            "ACC had one line for level walking and, where enough people ran, one for level running, "
            "joined by interpolation."
        )
    zero = "the origin"
    if options.hr_zero == "rest":
        zero += " or, for heart rate, to zero at rest"
    text.append(
        f"Below a flex point each curve ran straight to {zero}, and PAI was never negative."
    )
    text += _thresholds(results)
    if any(MODELS[name][1].test != "none" for name in out.described if name in MODELS):
        text.append(
            f"A person's slope or ratio beyond a factor of {options.slope_limit:g} of the group's median "
            "was replaced by that median (for heart rate on the treadmill, only outside the heart rates "
            "of their test)."
        )
    judged = dict.fromkeys(results.judged_epochs["activity"])
    text.append(f"Estimates were judged in {joined(judged)}." if judged else "")
    if results.study.validation == "leave_one_out":
        text.append("All that was learnt from the group was learnt again without each participant.")
    if out.mention("table4") or out.mention("table5"):
        text.append("Levels were compared by paired t tests of each person's RMSE.")
    return text


def _thresholds(results: Results) -> list[str]:
    sources = results.fitted.paper_tables["thresholds"].set_index("point")["source"]
    return [
        f"{what} was {_SOURCES.get(sources[point], learnt)}."
        for point, (what, learnt) in _THRESHOLDS.items()
        if point in sources
    ]


def _branches(results: Results, names: list[str]) -> list[str]:
    if not any(name.startswith("branched") for name in names):
        return []
    options = Options(**results.study.options) if any(n in MODELS for n in names) else Options()
    first, second, third, fourth = (f"{100 * weight:g}%" for weight in options.hr_weights)
    return [
        "The branched model weighed the estimate from heart rate against that from ACC. At an ACC of at "
        f"least {options.acc_threshold:g} m/s², heart rate had a weight of {first} from the transition "
        f"between walking and running upwards, and of {second} below it. At a lower ACC its weight was "
        f"{third} from the flex point upwards, and {fourth} below it."
    ]


def _errors(results: Results, out: Exhibits) -> list[str]:
    text: list[str] = []
    for kind, spoken in SPOKEN.items():
        errors, epochs = shared_errors(results, kind)
        if not errors:
            continue
        unit, decimals = _unit_and_decimals(results, kind, errors)
        each = joined(
            f"{fixed(rmse, decimals)} at level {level.label}" for level, rmse in errors.items()
        )
        tables = out.see(
            "table5" if kind == "branched" else "table4",
            *(() if text else ("burden", "bland_altman")),
        )
        text.append(
            f"For {spoken}, the levels shared {size_of(epochs)}, with a mean PAI of "
            f"{fixed(epochs['measured'].mean(), decimals)} {unit}. Over all phases, the RMSE was "
            f"{each}{tables}."
        )
    if any(record.validation == "calibrated" for record in results.fitted.judged.values()):
        text.append(
            "Levels 1 and 2 were calibrated on the epochs that they predict, so their errors are "
            "optimistic."
        )
    return text


def _unit_and_decimals(results: Results, kind: str, errors: dict[Level, float]) -> tuple[str, int]:
    model = model_name(kind, next(iter(errors)))
    return results.criterion(model).unit, results.decimals(model)


def _further(out: Exhibits) -> list[str]:
    text = [out.refer_to("{} shows how often each branch was used.", "branches")]
    if (stepping := out.data("stepping")) is not None:
        biases = [
            f"{span(rows['bias_percent'], 0)}% for {SPOKEN[str(kind)]}"
            for kind, rows in stepping.groupby("kind", sort=False)
        ]
        text.append(
            f"Applied to stepping, the equations had a bias of {joined(biases)}{out.see('stepping')}."
        )
    return [*text, out.refer_to("{} sets the levels side by side in daily life.", "daily_levels")]


def _headline(results: Results) -> str:
    for kind, spoken in SPOKEN.items():
        errors, epochs = shared_errors(results, kind)
        if not errors:
            continue
        unit, decimals = _unit_and_decimals(results, kind, errors)
        independent = [level for level in errors if level.is_independent]
        lowest_first = sorted(independent, key=lambda level: errors[level])
        shown = list(dict.fromkeys([*independent[:1], *lowest_first[:1], list(errors)[-1]]))
        each = joined(
            f"{fixed(errors[level], decimals)} with {calibration_words(level)}" for level in shown
        )
        bound = ""
        if not shown[-1].is_independent:
            bound = " The last is judged on its own calibration, so it is a lower bound."
        mean = fixed(epochs["measured"].mean(), decimals)
        return (
            f"From {spoken}, an activity intensity of about {mean} {unit} was estimated with an RMSE "
            f"of {each}.{bound}"
        )
    return ""

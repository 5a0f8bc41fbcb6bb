"""Agreement in each activity, and whether the bias differs between them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.accuracy import described_caption, described_cells
from kcalibrate.agreement.analyses.equivalence import equivalence_caption, equivalence_cells
from kcalibrate.agreement.analysis import Analysis, Row, for_each_model
from kcalibrate.agreement.pairs import Pairs
from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.anova import anova_type_test, means_by_person
from kcalibrate.agreement.statistics.components import (
    FTest,
    MixedFit,
    MixedModel,
    activity_terms,
    satterthwaite_df,
    wald_f,
)
from kcalibrate.agreement.statistics.moments import ALPHA, FEWEST_FOR_INTERVAL
from kcalibrate.base.arrays import ROUNDING, Floats, Ints
from kcalibrate.models.record import ModelRecord
from kcalibrate.words.cells import value_of, without_repeats
from kcalibrate.words.markup import cite
from kcalibrate.words.names import spaced
from kcalibrate.words.numbers import p_phrase
from kcalibrate.words.table import Table

REPORTED = "robust"  # the mixed models take the scatter to be the same in every activity


def between_activities(errors: Floats, people: Ints, activities: Ints) -> Iterator[Row]:
    """Yield a row for each test of whether the bias differs between activities.

    `robust` and `means` take each person's mean in each activity, and `nested` every pair.
    """
    n_activities, n_people = activities.max() + 1, people.max() + 1
    if n_activities < 2 or np.ptp(errors) <= ROUNDING * max(np.abs(errors).max(), 1):
        return
    if test := anova_type_test(tested := means_by_person(errors, people, activities)):
        yield _row(REPORTED, (tested.count().sum(), *tested.shape), test)
    bouts = pd.Series(errors).groupby([people, activities]).mean()
    person, activity = (bouts.index.get_level_values(level).to_numpy() for level in (0, 1))
    df_within = len(bouts) - n_people - (n_activities - 1)
    if n_people < FEWEST_FOR_INTERVAL or df_within < 1:
        return
    terms = activity_terms(activity)
    if fit := MixedModel(terms, bouts.to_numpy(), person, activity, ("participant",)).fit():
        test = FTest(wald_f(fit), n_activities - 1, df_within)
        yield _row("means", (len(bouts), n_people, n_activities), test, fit)
    if len(errors) > len(bouts) and (fit := nested_fit(errors, people, activities)):
        test = FTest(wald_f(fit), n_activities - 1, satterthwaite_df(fit))
        yield _row("nested", (len(errors), n_people, n_activities), test, fit)


def nested_fit(errors: Floats, people: Ints, activities: Ints) -> MixedFit | None:
    terms = activity_terms(activities)
    return MixedModel(terms, errors, people, activities, ("participant", "bout")).fit()


def _row(name: str, size: tuple[int, ...], test: FTest, fit: MixedFit | None = None) -> Row:
    sds = {f"sd_{effect}": v**0.5 for effect, v in fit.variances.items()} if fit else {}
    counts = dict(zip(("n", "n_participants", "n_activities"), size, strict=True))
    return {"test": name, **counts, **vars(test), "p": test.p, **sds}


def _rows(record: ModelRecord, pairs: Pairs) -> Iterator[Row]:
    if not (pairs.is_exact or record.has_fitted_bias("activity", 0)):
        yield from between_activities(pairs.errors, pairs.people, pairs.activities)


def _table(results: Results) -> Table:
    table = results.in_protocol_order(results.statistics.agreement)
    table = table[table.groupby("model")["subset"].transform("size") > 2]
    headings = ("Bias (95% CI)", "Limits of agreement", "MAPE, % (95% CI)")
    rows = [
        model
        | {"Activity": row["subset"]}
        | described_cells(results, row, decimals, *headings)
        | equivalence_cells(results, row, decimals)
        for model, row, decimals in results.each_plotted(table)
    ]
    caption = f"{described_caption(results, table)} {equivalence_caption(results)}"
    title = f"Agreement by {results.kind.lower()} and activity"
    shown = pd.DataFrame(without_repeats(rows, results.kind))
    return Table("activities", title, caption, None, shown)


def _tests(results: Results, models: list[str]) -> pd.DataFrame:
    tests = results.statistics.between_activities.query(f"test == '{REPORTED}'").set_index("model")
    return tests.loc[[model for model in models if model in tests.index]]


def _findings(results: Results, models: list[str]) -> list[str]:
    tests, text = _tests(results, models), []
    for model, p in tests.loc[tests["p"] < ALPHA, "p"].items():
        rows, decimals = results.by_activity(model), results.decimals(model)
        low, high = (rows.loc[name] for name in rows["bias"].agg(["idxmin", "idxmax"]))
        lowest = results.with_unit(model, low, "bias")
        text.append(
            f"The bias of {results.named(model)} differed between activities ({p_phrase(p)}), from "
            f"{lowest} in {spaced(low.name)} to {value_of(high, 'bias', decimals)} in {spaced(high.name)}."
        )
    if len(level := tests[tests["p"] >= ALPHA]):
        names = results.names(level.index, word="or")
        text.append(f"No difference in bias between activities was shown for {names}.")
    is_split = any(len(results.activities_of(model)) > 1 for model in models)
    return text or ["Agreement is given for each activity, without a test between them."] * is_split


def _methods(results: Results, models: list[str]) -> list[str]:
    sentence = (
        "Whether the bias differed between activities was tested on each participant's mean difference "
        "in each activity that three or more had, by a repeated-measures test that allows for unequal "
        f"scatter and missing activities {cite('brunner1997')}."
    )
    return [sentence] if len(_tests(results, models)) else []


_COLUMNS = """model test n n_participants n_activities f df_between df_within p sd_participant sd_bout
    sd_residual"""
ANALYSIS = Analysis(
    files={"between_activities": (_COLUMNS, for_each_model(_rows))},
    tables=[_table],
    heading="Agreement by activity",
    findings=_findings,
    shown_in=["activities", "at_a_glance"],
    methods=_methods,
)

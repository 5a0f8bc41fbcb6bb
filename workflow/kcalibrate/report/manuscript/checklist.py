"""What a validation should report, filled in where the data tell.

The items are ours. Of Argent et al. 2022 we could read the abstract and the first rows of its table,
which confirm that there are six domains and that the first is the target population. The other five
names are those that the same network is reported to use for heart rate.
"""

from collections.abc import Container

from kcalibrate.agreement.analyses.accuracy import unless_marked
from kcalibrate.agreement.analyses.equivalence import bound_words
from kcalibrate.agreement.analyses.loss import completeness
from kcalibrate.agreement.results import Results
from kcalibrate.report.manuscript import design, processing, screening
from kcalibrate.report.manuscript.sample import people_words
from kcalibrate.words.blanks import blank
from kcalibrate.words.cells import without_repeats
from kcalibrate.words.markup import cite_by_name
from kcalibrate.words.names import capitalised, joined
from kcalibrate.words.numbers import BLANK, count, span
from kcalibrate.words.table import Table

Items = dict[str, str]
_MEASURES = {
    "errors": "percent errors and the total deviation index",
    "correlations": "ICC",
    "acceptable": "limits against an acceptable error",
    "lines": "regression lines",
    "mixed_limits": "mixed-effects limits",
    "classes": "kappa, sensitivity and specificity",
}


def checklist(results: Results, tables: Container[str]) -> Table:
    """Return the reporting checklist. `tables` names the standard tables that the manuscript has."""
    domains = {
        "Target population": _population(results),
        "Criterion measure": _criterion(results),
        "Index measure": _index(results),
        "Testing conditions": _conditions(results),
        "Data processing": _processing(results),
        "Statistical analysis": _statistics(results, tables),
    }
    rows = [
        {"Domain": domain, "Item": item} | {"In this study": capitalised(answer) or BLANK}
        for domain, items in domains.items()
        for item, answer in items.items()
    ]
    caption = (
        f"Arranged after the six domains of the INTERLIVE network; see {cite_by_name('argent2022')}. "
        "The items are kcalibrate's own, not that statement's checklist: consult it before you claim "
        "to follow it."
    )
    return Table.of_rows(
        "checklist", "Reporting checklist", caption, without_repeats(rows, "Domain")
    )


def _population(results: Results) -> Items:
    people = results.traits
    ages = f"{span(people['age_y'], 0)} years." if "age_y" in people else ""
    return {
        "Whom it is for; recruitment": blank("Recruitment"),
        "Number, sex, age and body size": _people(results),
        "Range of ages": ages or design.lacking_traits(results),
        "Health, fitness and medication": blank("Health"),
        "Reason for the sample size": blank("Sample size"),
    }


def _people(results: Results) -> str:
    people, text = results.traits, [f"{people_words(results)}."]
    extents = (record.judged_on for record in results.fitted.judged.values() if record.judged_on)
    judged = {name for extent in extents for name in extent.epochs_by_participant}
    if 0 < len(judged) < len(people):
        text.append(f"Estimates were judged in {len(judged):,} of them.")
    return " ".join(filter(None, [*text, design.lacking_traits(results)]))


def _criterion(results: Results) -> Items:
    words = design.criterion_words(results)
    asked = blank("Criterion") if words else ""
    return {
        "What was measured": f"{words}." if words else design.NO_CRITERION,
        "Instrument, and its calibration": asked,
        "Energy and resting expenditure": " ".join(processing.energy(results)) or asked,
    }


def _index(results: Results) -> Items:
    models = results.plotted or [record.model for record in results.fitted.records]
    site, further = results.study.site, len(set(results.models.index) - set(models))
    names = [joined(map(results.named, models), 12)]
    if further:
        names.append(count(further, "further model"))
    return {
        "Devices or models": f"{'; '.join(names)}." if models else "",
        "Make, model, firmware and app": blank("Devices"),
        "Place on the body": f"{site}." if site else blank("Placement"),
        "Personal data and modes entered": blank("Device settings"),
    }


def _conditions(results: Results) -> Items:
    done, days = design.activities_done(results), results.daily.worn_days
    free = (
        f"free living in {count(days['participant'].nunique(), 'participant')}" if len(days) else ""
    )
    measured = [results.predictions(model)["measured"] for model in results.leading]
    ends = [end for values in measured for end in (values.min(), values.max())]
    unit = results.criterion(results.leading[0]).unit if measured else ""
    return {
        "Activities": f"{'; '.join(filter(None, [done, free]))}." if done or free else "",
        "Range of the criterion": f"{span(ends, 1)} {unit}".rstrip() + "." if measured else "",
        "Sessions": _sessions(results) if done else "",
        "Setting and preparation": blank("Protocol"),
    }


def _sessions(results: Results) -> str:
    if (most := design.most_sessions(results)) > 1:
        return f"Up to {most} for each person."
    return f"The data mark one for each person. {blank('Visits')}"


def _processing(results: Results) -> Items:
    flagged = results.fitted.quality.query("severity != 'remark'")
    checks = "Automatic checks raised no flag."
    if len(flagged):
        left_out = (flagged["outcome"] == "left out").sum()
        checks = f"Automatic checks raised {count(len(flagged), 'flag')}"
        checks += f", of which {left_out:,} led to exclusion." if left_out else "."
    cuts = filter(None, [*processing.windows(results), *processing.valid_days(results)])
    return {
        "Windows, epochs and valid days": " ".join(cuts) or "As the data gave them.",
        "Alignment of the clocks": blank("Clocks"),
        "Missing data": completeness(results),
        "Outliers and faults": " ".join(
            [*processing.outlier_rules(results), checks, *screening.decisions(results)]
        ),
    }


def _statistics(results: Results, tables: Container[str]) -> Items:
    if results.models.empty:
        is_classified = results.statistics.cut_points["n"].notna().any()
        return {"Agreement": f"{_MEASURES['classes']}." if is_classified else "Not assessed."}
    measures = ["bias, limits of agreement and RMSE"]
    measures += [words for name, words in _MEASURES.items() if name in tables]
    rows = results.statistics.agreement
    is_repeated = (rows["n"] > rows["n_participants"]).any()
    units = f"Participants are the units of intervals and tests{unless_marked(results)}."
    bound = bound_words(results) if rows["equivalence_p"].count() else ""
    ways: dict[str, list[str]] = {}
    for model in results.plotted:
        ways.setdefault(results.judged_on(model), []).append(results.named(model))
    independence = [
        f"{joined(names, 4)}: {way}." if len(ways) > 1 else f"{way}." for way, names in ways.items()
    ]
    independence.append(design.independence(results))
    return {
        "Measures of agreement": f"{'; '.join(measures)}.",
        "Several pairs from one person": units if is_repeated else "Each person gave one pair.",
        "Independence from any fitting": " ".join(filter(None, independence)),
        "Equivalence": f"Tested within {bound}. {blank('Equivalence margin')}"
        if bound
        else "No bound was tested.",
        "Test-retest reliability": "Reported." if "reliability" in tables else "Not assessed.",
    }

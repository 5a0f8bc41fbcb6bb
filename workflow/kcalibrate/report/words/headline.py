"""The words with which a report opens: the manuscript's own findings, without their tables."""

from kcalibrate.agreement.analyses.comparison import contests_of, verdict
from kcalibrate.agreement.analyses.cut_points import derived_words
from kcalibrate.agreement.analysis import FURTHER
from kcalibrate.agreement.results import Results
from kcalibrate.report.estimates import estimates_words
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.free_living import daily_headline, free_living_words
from kcalibrate.report.manuscript.document import as_paragraphs
from kcalibrate.report.tables.calibration import calibration_words
from kcalibrate.report.words.told import Told, by_heading
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import size_of


def headline(results: Results, exhibits: Exhibits) -> str:
    """Return the answer in a few sentences: a paper's own, or the verdict of the main contest."""
    if exhibits.headline:
        return exhibits.headline
    if results.models.empty:
        found = " ".join(next(derived_words(results), [])) or daily_headline(results)
        found = found or " ".join(estimates_words(results))
        return found or f"The feature table has {size_of(results.features)}."
    if not (contests := contests_of(results, list(results.models.index))):
        return "No model can be ranked."
    return " ".join(verdict(results, contests[0]))


def details(results: Results, exhibits: Exhibits, told: list[Told]) -> list[str]:
    """Return the paragraphs that follow the headline and the first figures."""
    found = by_heading(told)
    said, days = headline(results, exhibits), free_living_words(results)
    found.pop(FURTHER, None)
    new = ([sentence for sentence in text if sentence not in said] for text in found.values())
    estimates = [sentence for sentence in estimates_words(results) if sentence not in said]
    text = [*exhibits.summary, *calibration_words(results), *as_paragraphs(*new, estimates)]
    return days + text if results.models.empty else text + days


def circular_words(results: Results) -> list[str]:
    """Return a caution for each model with a predictor that comes from the criterion's own measurement."""
    return [
        f"Caution: {results.named(record.model)} uses {joined(record.from_criterion)}, which comes from "
        f"the same measurement as the criterion, {record.criterion}. Its agreement says nothing about a "
        "wearable, and it has no place in any ranking."
        for record in results.fitted.judged.values()
        if record.from_criterion
    ]

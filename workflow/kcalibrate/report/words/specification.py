"""What a model is, in words."""

from kcalibrate.agreement.results import Results
from kcalibrate.words.names import feature_words, formula_terms, joined, term_words

FITS = {
    "ols": "ordinary least squares",
    "stepwise": "stepwise least squares",
    "branched": "least squares on either side of a cut-off",
    "mixed": "a linear mixed model with random effects for participant (REML)",
    "gls": "random-effects generalised least squares",
    "ridge": "ridge regression",
    "random_forest": "a random forest",
    "gradient_boosting": "gradient boosting",
    "hist_gradient_boosting": "histogram-based gradient boosting",
}
_METHOD_NAMES = {
    "mixed": "linear mixed model",
    "equation": "existing equation",
    "saved": "model from another study",
    "column": "the device's own estimate",
    "combine": "branched combination",
    "daily": "daily totals",
}


def method_words(method: str) -> str:
    return _METHOD_NAMES.get(method) or FITS.get(method, method).removeprefix("a ")


def short_citation(citation: str) -> str:
    """Return a citation without its journal or DOI."""
    return citation.partition(",")[0]


def specification_words(results: Results, model: str) -> str:
    record, given = results.fitted.judged[model], results.study.models.get(model)
    parts = [results.named(part) for part in record.parts if part in results.labels]
    if record.method in ("equation", "saved"):
        inputs = joined(map(feature_words, record.predictors), 8)
        return f"{short_citation(record.citation or '')}; from {inputs or 'no input'}"
    if record.method == "daily":
        return "the mean of each person's valid days"
    if parts:
        return f"a weighted mean of {joined(parts)}"
    if given and given.formula:
        return " + ".join(formula_terms(given.formula))
    specification = record.specification or ""
    return term_words(specification) if record.fitted_on else specification

"""The analyses' findings and methods, which the page and the manuscript both tell."""

from collections.abc import Callable

from kcalibrate.agreement.analysis import analyses
from kcalibrate.agreement.results import MOST_NAMED, Results


def with_mention(sentence: str, mention: str) -> str:
    return f"{sentence.removesuffix('.')}{mention}."


def findings_and_methods(
    results: Results, described: list[str], see: Callable[..., str] = lambda *_: ""
) -> tuple[dict[str, list[str]], list[str]]:
    """Return the findings under each heading, and the methods of just those findings.

    They are of the first plotted models that a paper has not itself `described`. `see` gives
    the mention of tables and figures that ends an analysis's first sentence.
    """
    findings, methods = dict[str, list[str]](), list[str]()
    models = [model for model in results.plotted if model not in described][:MOST_NAMED]
    for name, analysis in analyses().items():
        if text := list(filter(None, analysis.findings(results, models))):
            text[0] = with_mention(text[0], see(*analysis.shown_in))
            findings.setdefault(analysis.heading, []).extend(text)
        if text or (name == "accuracy" and results.plotted):  # which a paper's own findings give
            methods.append(" ".join(filter(None, analysis.methods(results, models))))
    return findings, list(filter(None, methods))

"""The analyses' findings and methods, which the page and the manuscript both tell."""

from collections.abc import Callable
from typing import NamedTuple

from kcalibrate.agreement.analysis import Analysis, analyses
from kcalibrate.agreement.results import MOST_NAMED, Results


def with_mention(sentence: str, mention: str) -> str:
    return f"{sentence.removesuffix('.')}{mention}."


class Told(NamedTuple):
    """What one analysis has to say."""

    analysis: Analysis
    findings: list[str]
    methods: str


def what_is_told(results: Results, described: list[str]) -> list[Told]:
    """Return the words on the first plotted models that a paper has not itself `described`.

    An analysis without findings is left out, and so are its methods.
    """
    told = []
    models = [model for model in results.plotted if model not in described][:MOST_NAMED]
    for name, analysis in analyses().items():
        findings = list(filter(None, analysis.findings(results, models)))
        if findings or (
            name == "accuracy" and results.plotted
        ):  # which a paper's own findings give
            methods = " ".join(filter(None, analysis.methods(results, models)))
            told.append(Told(analysis, findings, methods))
    return told


def by_heading(told: list[Told], see: Callable[..., str] = lambda *_: "") -> dict[str, list[str]]:
    """Return the findings. `see` gives the mention of exhibits that ends an analysis's first sentence."""
    findings: dict[str, list[str]] = {}
    for analysis, text, _ in told:
        if text:
            first = with_mention(text[0], see(*analysis.shown_in))
            findings.setdefault(analysis.heading, []).extend([first, *text[1:]])
    return findings

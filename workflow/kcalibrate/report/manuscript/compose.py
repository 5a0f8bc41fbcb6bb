"""Putting a manuscript together, from the standard exhibits and those of the study's paper."""

import kcalibrate
from kcalibrate.agreement.results import Results
from kcalibrate.report.exhibits import Exhibits, StandardExhibits
from kcalibrate.report.manuscript import design, findings, processing, screening
from kcalibrate.report.manuscript.checklist import checklist
from kcalibrate.report.manuscript.document import (
    Manuscript,
    Sections,
    as_paragraphs,
    for_a_journal,
    mentioned,
    paragraphs_of,
)
from kcalibrate.report.manuscript.model_methods import model_sentences, validation_sentences
from kcalibrate.report.manuscript.sample import sample
from kcalibrate.report.words.told import findings_and_methods
from kcalibrate.report.words.wording import Wording
from kcalibrate.words.markup import cite, cite_by_name
from kcalibrate.words.names import joined

_CLUSTERED = (
    "Standard errors of coefficients were clustered by participant, with a small-sample correction "
    f"{cite('pustejovsky2018')}."
)
_SOFTWARE = (
    f"Data were analysed with kcalibrate {kcalibrate.__version__}, a workflow for Snakemake "
    f"{cite('molder2021')}."
)
# All other standard tables are supplementary.
_MAIN = (
    *("participants", "validity", "standings", "activities", "acceptable", "reliability"),
    *("coefficients", "calibration", "ranking", "daily_means"),
)


def compose(
    results: Results, standard: StandardExhibits, paper: Exhibits, work: str | None
) -> Manuscript:
    """Return the study's manuscript. `work` is how its paper is cited, if it has one."""
    told, methods = findings_and_methods(results, paper.described, standard.see)
    wording, found = Wording(results, paper.vocabulary), _results(results, standard, paper, told)
    shown = standard.names_among(mentioned(paragraphs_of(found), "table"))
    methods += [_CLUSTERED] if "coefficients" in shown else []
    statistics = as_paragraphs(methods[:2], methods[2:6], methods[6:], [_SOFTWARE])
    parts = {"Methods": _methods_sections(results, paper, work, statistics), "Results": found}
    texts = paragraphs_of(*parts.values())
    tables = {o.key(t.name): t for o in (standard, paper) for t in o.tables}
    plots = {o.key(p.name): p for o in (standard, paper) for p in o.plots}
    return Manuscript(
        title=results.study.title or results.name,
        simulated=results.simulated,
        parts={
            part: {heading: list(map(wording, text)) for heading, text in sections.items() if text}
            for part, sections in parts.items()
        },
        tables={
            key: for_a_journal(wording.table_without_ids(tables[key]), work or "")
            for key in mentioned(texts, "table")
        },
        figures={
            key: for_a_journal(wording.plot(plots[key]), work or "")
            for key in mentioned(texts, "figure")
        },
        supplementary={standard.key(t.name) for t in standard.tables if t.name not in _MAIN},
        checklist=wording.table(checklist(results, shown)),
    )


def methods_text(paper: Manuscript) -> str:
    """Return the Methods as plain paragraphs, without their headings."""
    return "\n\n".join(map(paper.plain, paragraphs_of(paper.parts["Methods"])))


def _methods_sections(
    results: Results, paper: Exhibits, work: str | None, statistics: list[str]
) -> Sections:
    follows = f"The analysis followed that of {cite_by_name(work)}." if work else ""
    first, *rest = paper.methods or [""]
    return {
        "Participants": as_paragraphs(design.participants(results)),
        "Protocol": as_paragraphs(design.protocol(results)),
        "Criterion measure": as_paragraphs(
            design.criterion(results) + processing.energy(results) + processing.body_water(results),
        ),
        "Wearable devices": as_paragraphs(design.wearables(results), design.definitions(results)),
        "Data processing": as_paragraphs(
            processing.windows(results)
            + processing.signals(results)
            + processing.outlier_rules(results)
            + processing.unused_epochs(results),
            screening.checks(results) + screening.decisions(results),
            processing.valid_days(results) + processing.daily_cleaning(results),
        ),
        "Models": as_paragraphs(
            [follows, first],
            *([text] for text in rest),
            model_sentences(results, paper.described) + validation_sentences(results),
        ),
        "Statistical analysis": statistics,
    }


def _results(results: Results, shown: Exhibits, paper: Exhibits, told: Sections) -> Sections:
    """Return the Results, where a paper's own findings replace the standard account of its models."""
    models = [model for model in results.plotted if model not in paper.described]
    table1 = paper.see("table1") if paper.findings else ""
    return {
        "Participants and data": as_paragraphs(
            sample(results, table1 or shown.see("participants")), findings.doubts(results, shown)
        ),
        "Main findings": list(filter(None, paper.findings or _default_findings(paper))),
        "Models": as_paragraphs(findings.fitted_models(results, models, shown)),
        **{heading: as_paragraphs(sentences) for heading, sentences in told.items()},
        "Published equations": as_paragraphs(findings.ranking(results, shown)),
        "Daily life": as_paragraphs(findings.daily_life(results, shown)),
    }


def _default_findings(paper: Exhibits) -> list[str]:
    """Return the main findings of a paper that has tables or figures, but no words for a manuscript."""
    names = [table.name for table in paper.tables if not table.folded]
    names += [plot.name for plot in paper.plots]
    mentions = joined(filter(None, map(paper.mention, dict.fromkeys(names))), len(names))
    return [*paper.summary, f"The results of that analysis are in {mentions}." if mentions else ""]

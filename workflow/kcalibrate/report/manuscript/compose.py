"""Putting a manuscript together, from the standard exhibits and those of the study's paper."""

from kcalibrate.agreement.results import Results
from kcalibrate.report.exhibits import Exhibits, StandardExhibits
from kcalibrate.report.manuscript import agreement_text, design, findings, processing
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
from kcalibrate.report.manuscript.statistics_text import statistics_paragraphs
from kcalibrate.report.words.wording import Wording
from kcalibrate.words.markup import cite_by_name
from kcalibrate.words.names import joined

_SUPPLEMENTARY = (
    *("data_loss", "without_flagged", "percent_errors", "lines", "mixed_limits", "detection"),
    *("prediction_intervals", "subgroups", "intensity"),
)
_MOST_PAIRS = 6


def compose(
    results: Results, standard: StandardExhibits, paper: Exhibits, work: str | None
) -> Manuscript:
    """Return the study's manuscript. `work` is how its paper is cited, if it has one."""
    wording, found = Wording(results, paper.vocabulary), _results_sections(results, standard, paper)
    shown = standard.names_among(mentioned(paragraphs_of(found), "table"))
    if "activities" in shown and len(results.statistics.between_activities):
        shown.append("between_activities")
    parts = {"Methods": _methods_sections(results, paper, work, shown), "Results": found}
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
            key: for_a_journal(wording.table(tables[key]), work or "")
            for key in mentioned(texts, "table")
        },
        figures={
            key: for_a_journal(wording.plot(plots[key]), work or "")
            for key in mentioned(texts, "figure")
        },
        supplementary={standard.key(name) for name in _supplementary_names(standard)},
        checklist=wording.table(checklist(results, shown)),
    )


def _supplementary_names(standard: Exhibits) -> list[str]:
    pairs = (table for table in standard.tables if table.name == "pairwise")
    return [*_SUPPLEMENTARY, *(table.name for table in pairs if len(table.shown) > _MOST_PAIRS)]


def methods_text(paper: Manuscript) -> str:
    """Return the Methods as plain paragraphs, without their headings."""
    return "\n\n".join(map(paper.plain, paragraphs_of(paper.parts["Methods"])))


def _methods_sections(
    results: Results, paper: Exhibits, work: str | None, tables: list[str]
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
            processing.valid_days(results) + processing.daily_cleaning(results),
        ),
        "Models": as_paragraphs(
            [follows, first],
            *([text] for text in rest),
            model_sentences(results, paper.described) + validation_sentences(results),
        ),
        "Statistical analysis": statistics_paragraphs(results, tables),
    }


def _results_sections(results: Results, shown: StandardExhibits, paper: Exhibits) -> Sections:
    """Return the Results, where a paper's own findings replace the standard account of its models."""
    models = [model for model in results.leading if model not in paper.described]
    others = [m for m in results.plotted if m not in (*paper.described, *models)]
    is_standard_account = not paper.findings
    table1 = paper.see("table1") if paper.findings else ""
    further = (
        agreement_text.further_measures(results, models, shown) if results.kind == "Device" else []
    )
    return {
        "Participants and data": as_paragraphs(
            sample(results, table1 or shown.see("participants"))
            + (findings.completeness(results, shown) if is_standard_account else []),
            findings.doubts(results, shown),
        ),
        "Main findings": list(filter(None, paper.findings or _default_findings(paper))),
        "Models": as_paragraphs(
            findings.fitted_models(results, models if is_standard_account else [], shown)
        ),
        "Agreement with the criterion": as_paragraphs(
            agreement_text.overall(results, models, shown),
            agreement_text.overall(results, others, shown),
            agreement_text.patterns(results, [*models, *others]),
        ),
        "Agreement by activity": as_paragraphs(
            agreement_text.activities(results, models if is_standard_account else [], shown),
        ),
        f"Comparison of {results.kind.lower()}s": as_paragraphs(
            agreement_text.comparisons(results, [*models, *others], shown),
        ),
        "Further measures of agreement": as_paragraphs(further),
        "Published equations": as_paragraphs(findings.ranking(results, shown)),
        "Reliability": as_paragraphs(findings.reliability(results, shown)),
        "Subgroups": as_paragraphs(findings.subgroups(results, shown)),
        "Daily life": as_paragraphs(findings.daily_life(results, shown)),
    }


def _default_findings(paper: Exhibits) -> list[str]:
    """Return the main findings of a paper that has tables or figures, but no words for a manuscript."""
    names = [table.name for table in paper.tables if not table.folded] + [
        p.name for p in paper.plots
    ]
    mentions = joined(filter(None, map(paper.mention, dict.fromkeys(names))), len(names))
    return [*paper.summary, f"The results of that analysis are in {mentions}." if mentions else ""]

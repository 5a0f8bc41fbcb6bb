"""What the report and the manuscript say of a study, before any author has added a word."""

import kcalibrate
from kcalibrate.agreement.results import Results
from kcalibrate.config.presets import Published
from kcalibrate.record.views import note_table
from kcalibrate.report.drawn import FLOW, Account
from kcalibrate.report.exhibits import Exhibits, StandardExhibits
from kcalibrate.report.manuscript import design, findings, processing, screening
from kcalibrate.report.manuscript.checklist import checklist
from kcalibrate.report.manuscript.document import (
    Sections,
    as_paragraphs,
    mentioned,
    paragraphs_of,
)
from kcalibrate.report.manuscript.model_methods import model_sentences, validation_sentences
from kcalibrate.report.manuscript.sample import sample
from kcalibrate.report.references.works import shipped_works
from kcalibrate.report.tables.cut_points import daily_minutes_methods
from kcalibrate.report.tables.flagged import flag_tables, flagged_words
from kcalibrate.report.tables.flow import flow_tables
from kcalibrate.report.words.headline import circular_words, details, headline
from kcalibrate.report.words.told import Told, by_heading, what_is_told
from kcalibrate.words.blanks import blank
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


def account_of(
    results: Results, standard: StandardExhibits, paper: Exhibits, published: Published | None
) -> Account:
    work = _cited_as(results, published)
    told = what_is_told(results, paper.described)
    parts, shown = _our_parts(results, standard, paper, work, told)
    record = results.statistics.record + paper.notes
    models = results.study.models if results.study.rank_equations else {}
    only_ranked = [name for name, model in models.items() if model.definition and not model.plot]
    notes = note_table(record)
    return Account(
        work=work,
        parts=parts,
        checklist=checklist(results, shown),
        headline=headline(results, paper),
        details=details(results, paper, told),
        circular=circular_words(results),
        flagged=flagged_words(results),
        flow_tables=flow_tables(results),
        flag_tables=flag_tables(results),
        notes=notes,
        notes_on_the_page=note_table(record, without_models=only_ranked) if only_ranked else notes,
    )


def _cited_as(results: Results, paper: Published | None) -> str | None:
    """Return the paper's key in references.yaml, or else its citation. None without a paper."""
    if not paper:
        return None
    if results.study.paper in shipped_works():
        return results.study.paper
    return f"{paper.name}, {paper.citation}"


def _our_parts(
    results: Results,
    standard: StandardExhibits,
    paper: Exhibits,
    work: str | None,
    told: list[Told],
) -> tuple[dict[str, Sections], list[str]]:
    """Return the Methods and Results, and the names of the standard tables that they mention."""
    methods = [it.methods for it in told if it.methods]
    found = _results(results, standard, paper, by_heading(told, standard.see))
    shown = standard.names_among(mentioned(paragraphs_of(found), "table"))
    methods += [_CLUSTERED] if "coefficients" in shown else []
    statistics = as_paragraphs(methods[:2], methods[2:6], methods[6:], [_SOFTWARE])
    return {"Methods": _methods_sections(results, paper, work, statistics), "Results": found}, shown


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
            + processing.unused_epochs(results)
            + [blank("Clocks")],
            screening.checks(results) + screening.outcomes(results) + screening.decisions(results),
            processing.valid_days(results)
            + processing.daily_cleaning(results)
            + daily_minutes_methods(results),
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
    equations = shown.refer_to("{} writes out the fitted equations.", "equations")
    flow = shown.refer_to("{} shows the flow of participants and data.", FLOW)
    return {
        "Participants and data": as_paragraphs(
            [*sample(results, table1 or shown.see("participants")), flow],
            findings.doubts(results, shown),
        ),
        "Main findings": list(filter(None, paper.findings or _default_findings(paper))),
        "Models": as_paragraphs([*findings.fitted_models(results, models, shown), equations]),
        **{heading: as_paragraphs(sentences) for heading, sentences in told.items()},
        "Estimates": as_paragraphs(findings.estimates(results, shown)),
        "Published equations": as_paragraphs(findings.ranking(results, shown)),
        "Daily life": as_paragraphs(findings.daily_life(results, shown)),
    }


def _default_findings(paper: Exhibits) -> list[str]:
    """Return the main findings of a paper that has tables or figures, but no words for a manuscript."""
    names = [table.name for table in paper.tables if not table.folded]
    names += [plot.name for plot in paper.plots]
    mentions = joined(filter(None, map(paper.mention, dict.fromkeys(names))), len(names))
    return [*paper.summary, f"The results of that analysis are in {mentions}." if mentions else ""]

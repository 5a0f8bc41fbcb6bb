"""A fitted model as a catalogue entry, which another study can apply."""

from pathlib import Path

import pandas as pd
import yaml

from kcalibrate.agreement.results import Results
from kcalibrate.base.file_system import DEVICE_NAMES
from kcalibrate.base.names import unique_stems
from kcalibrate.catalogue.equations import Equation, Piece
from kcalibrate.config.formula import Factor, parse_formula, term_name
from kcalibrate.config.model import Model
from kcalibrate.fits.design import INTERCEPT
from kcalibrate.fits.problem import FitStatistics
from kcalibrate.quantities.columns import grows_with_epoch
from kcalibrate.report.saved_models import citation_of
from kcalibrate.windows.groups import among
from kcalibrate.words.numbers import size_of


def save_equations(folder: Path, results: Results) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    names = [name for name in results.models.index if name in results.study.models]
    for name, stem in unique_stems(names, avoid=DEVICE_NAMES).items():
        if equation := as_equation(results, name):
            entry = equation.model_dump(mode="json", exclude_none=True)
            text = yaml.safe_dump(entry, sort_keys=False, allow_unicode=True)
            (folder / f"{stem}.yaml").write_text(text, encoding="utf-8")


def as_equation(results: Results, name: str) -> Equation | None:
    """Return a model as an equation; None for trees, categories or names with spaces."""
    model, record = results.study.models[name], results.fitted.judged[name]
    predictors = model.predictors()
    pieces = _pieces(model, results.coefficients(name), record.statistics)
    if not pieces:
        return None
    fitted = results.in_sample("development")
    fitted = fitted[among(fitted, model.activities)].dropna(subset=[record.criterion, *predictors])
    supply = results.dataset.supply
    rates_hz = supply.loc[supply["feature"].isin(predictors), "rate_hz"].dropna()
    has_sums = any(grows_with_epoch(predictor) or "_lag" in predictor for predictor in predictors)
    has_sums |= grows_with_epoch(record.criterion)
    arithmetic = "".join(piece.value + (piece.when or "") for piece in pieces)
    return Equation(
        label=f"{record.label} of {results.name}",
        citation=citation_of(results, record.method),
        grade="simulated" if results.simulated else "fitted",
        site=results.study.site or "not stated",
        population=size_of(fitted) + (" (simulated)" if results.simulated else ""),
        output=record.criterion,
        pieces=pieces,
        epoch_s=results.sums_s if has_sums else None,
        rate_hz=round(float(rates_hz.median()), 2) if len(rates_hz) else None,
        ranges={used: _range(fitted[used]) for used in predictors if used in arithmetic},
        floor=record.floor,
    )


def _pieces(model: Model, coefficients: pd.DataFrame, statistics: FitStatistics) -> list[Piece]:
    """Return a model's line, or one for each side of its cut-off; nothing if a term is not arithmetic."""
    if not model.formula or not all(name.isidentifier() for name in model.predictors()):
        return []
    written = {
        term_name(term): " * ".join(map(_factor, term))
        for term in parse_formula(model.formula).terms
    }
    lines: dict[str, list[str]] = {}
    for row in coefficients.itertuples():
        side = row.term[-6:-1] if model.branch else ""
        term = row.term.removesuffix(f" ({side})")
        if term != INTERCEPT and term not in written:
            return []
        lines.setdefault(side, []).append(
            f"{row.estimate!r}" + (f" * {written[term]}" if term in written else "")
        )
    below = f"{statistics.branch_by} < {float(statistics.cutoff)!r}"
    return [
        Piece(when=below if side == "lower" else None, value=" + ".join(terms))
        for side, terms in lines.items()
    ]


def _factor(factor: Factor) -> str:
    text = f"{factor.function}({factor.name})" if factor.function else factor.name
    return text if factor.power == 1 else f"{text} ** {factor.power!r}"


def _range(values: pd.Series) -> tuple[float, float]:
    return float(values.min()), float(values.max())

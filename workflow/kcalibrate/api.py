"""The public functions. These keep working from release to release; all else is internal."""

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.intraclass import icc
from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.agreement.statistics.planning import participants_for_limits
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.settings import Settings
from kcalibrate.fits.stepwise import stepwise
from kcalibrate.papers.definition import Paper
from kcalibrate.quantities.weir import weir_kj_min
from kcalibrate.report.exhibits import Exhibits, Plot
from kcalibrate.run.in_memory import analyse
from kcalibrate.signals.acceleration import (
    euclidean_norm_minus_one,
    mean_amplitude_deviation,
    overall_dynamic_body_acceleration,
    total_acceleration_variability,
    vector_dynamic_body_acceleration,
)
from kcalibrate.words.table import Table

__all__ = [
    "Exhibits",
    "InputError",
    "Paper",
    "Plot",
    "Results",
    "Settings",
    "Table",
    "UnsupportedError",
    "analyse",
    "bland_altman",
    "euclidean_norm_minus_one",
    "icc",
    "mean_amplitude_deviation",
    "overall_dynamic_body_acceleration",
    "participants_for_limits",
    "stepwise",
    "total_acceleration_variability",
    "vector_dynamic_body_acceleration",
    "weir_kj_min",
]

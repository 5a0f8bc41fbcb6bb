"""A person's calibration terms for the published equations, from their own tests alone."""

from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.names import matches
from kcalibrate.base.yaml_file import read_shipped_yaml
from kcalibrate.config.stages import TermSettings
from kcalibrate.features.person import Recorded
from kcalibrate.features.rest import RMR, add_rest
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis import measures
from kcalibrate.papers.brage2007.analysis.calibration import Epochs, parameters, published_pai
from kcalibrate.papers.brage2007.analysis.guards import (
    plausible,
    was_replaced,
    with_usual_intercept,
)
from kcalibrate.papers.brage2007.analysis.levels import TESTS
from kcalibrate.papers.brage2007.analysis.term_names import (
    ASSUMED,
    METHOD,
    OWN_LINES,
    REPLACED,
    OwnLine,
)
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.quantities.columns import base_name
from kcalibrate.record.notes import Notice, left_out
from kcalibrate.windows.epochs import ELAPSED, KEYS
from kcalibrate.windows.groups import GROUP, group_of

TYPICAL = {"step_recovery_hras_bpm": 32.9, "walk_rmssd_ms": 22.1}  # the paper's medians
_EPOCH_S = 15
# PAI for each beat, and for each m/s²: the least, the paper's, and the most.
_GAINS = {
    ("hr", "treadmill"): (1.5, 6.3, 15),
    ("hr", "walking"): (1.5, 6.3, 15),
    ("hr", "step"): (1.5, 4.4, 15),
    ("hr", "walk"): (1.5, 4.9, 15),
    ("walk", "treadmill"): (20, 68, 400),
    ("run", "treadmill"): (20, 78, 400),
    ("walk", "step"): (20, 129, 800),
    ("walk", "walk"): (50, 179, 600),
}
PUBLISHED_RUN = {"slope": 78.0, "intercept": 31.0}  # for those who did not run


@cache
def preset() -> dict[str, Any]:
    return read_shipped_yaml(Path(__file__).parent.with_name("preset.yaml"))


def parts_played(table: pd.DataFrame) -> pd.Series:
    """Return the paper's activity group for each row: the study's if it names one, else the preset's."""
    groups = {
        name: [patterns] if isinstance(patterns, str) else patterns
        for name, patterns in preset()["activity_groups"].items()
    }
    parts = group_of(table["activity"], groups | {roles.TREADMILL: [roles.TREADMILL]})
    return table[GROUP].where(table[GROUP].isin(groups), parts) if GROUP in table else parts


def measure_terms(recorded: Recorded, settings: TermSettings) -> None:
    """Derives the wanted terms. One that the participants sheet gives stays as it is."""
    options, traits = Options(**settings.options), recorded.person.traits
    in_sheet = {name: traits.get(name) for name in settings.terms}
    given = {n: v for n, v in in_sheet.items() if isinstance(v, float) and not np.isnan(v)}
    wanted = [name for name in settings.terms if name not in given]
    if settings.is_the_paper:  # the paper's own models give the terms of level 2
        wanted = [n for n in wanted if n not in OWN_LINES or not OWN_LINES[n].needs_the_group]
    bouts = _grouped_bouts(
        recorded.bouts, settings.activity_groups, by_preset=not settings.is_the_paper
    )
    found, replaced = _lines(recorded, bouts, wanted, options)
    found |= measures.heart_measures(recorded, bouts, _feature_name(recorded, "hras_bpm"), options)
    tested = set(bouts[GROUP])
    assumed = [
        name
        for name in TYPICAL
        if name in wanted
        and not found.get(name, np.nan) > -np.inf
        and tested & {*roles.GROUPS_OF[name.split("_")[0]]}
    ]
    found |= {name: TYPICAL[name] for name in assumed}
    terms = {name: found.get(name, np.nan) for name in wanted}
    method = "measured" if any(np.isfinite(terms[n]) for n in wanted if n in OWN_LINES) else None
    recorded.derive({**given, **terms, METHOD: method})
    recorded.derive({ASSUMED: " ".join(assumed) or None, REPLACED: " ".join(replaced) or None})
    recorded.notes.extend(_notes(terms, tested, options, say_lacking=not settings.is_the_paper))


def _feature_name(recorded: Recorded, base: str) -> str:
    """Return the study's name for a feature, which may begin with a device."""
    return max((n for n in recorded.settings.names if base_name(n) == base), key=len, default=base)


def _grouped_bouts(
    bouts: pd.DataFrame, groups: dict[str, list[str]], *, by_preset: bool
) -> pd.DataFrame:
    """Return the bouts with their groups; `by_preset` lets the preset fill in what a study omits."""
    bouts = bouts.assign(**{GROUP: group_of(bouts["activity"], groups)})
    if not by_preset:
        return bouts
    phases, rows = preset()["windows"]["phases"][roles.TREADMILL], []
    for bout in bouts.to_dict("records"):
        if not matches(bout["activity"], [roles.TREADMILL]):
            rows.append(bout)
            continue
        for name, times_s in phases.items():
            start_s, end_s = (min(bout["start_s"] + time_s, bout["end_s"]) for time_s in times_s)
            rows.append(bout | {"activity": name, "start_s": start_s, "end_s": end_s, GROUP: ""})
    tests = pd.DataFrame(rows, columns=bouts.columns).query("end_s > start_s")
    parts = parts_played(tests)
    return tests.assign(**{GROUP: parts.mask(parts.isin(groups) & (tests[GROUP] != parts), "")})


def _lines(
    recorded: Recorded, bouts: pd.DataFrame, wanted: list[str], options: Options
) -> tuple[dict[str, float], list[str]]:
    """Slopes, intercepts and ratios, and the names of those that were implausible."""
    lines = list(dict.fromkeys(OWN_LINES[name] for name in wanted if name in OWN_LINES))
    lines = [line for line in lines if not line.needs_the_group]
    groups = [group for line in lines for group in roles.GROUPS_OF[line.test]]
    with_pai = any(line.calorimetry for line in lines)
    epochs = _test_epochs(recorded, bouts[bouts[GROUP].isin(groups)], options, with_pai=with_pai)
    if epochs is None:
        return {}, []
    found: dict[str, float] = {}
    replaced, reference = [], published_pai(epochs)
    for line in lines:
        measured = parameters(epochs, *line, reference)
        bounded = plausible(measured, *_GAINS[line.segment, line.test])
        if line.test == "step":
            bounded = with_usual_intercept(measured, bounded, _step_intercept(line, epochs))
        if was_replaced(measured, bounded)[0]:
            replaced.append(line.name_of(line.parameters[0]))
        found |= {line.name_of(name): float(bounded[name][0]) for name in line.parameters}
    walk, run = (OwnLine(segment, "treadmill", True).name_of for segment in ("walk", "run"))
    if np.isfinite(found.get(walk("slope"), np.nan)) and np.isnan(found.get(run("slope"), 0)):
        found |= {run(name): value for name, value in PUBLISHED_RUN.items()}
    return found, replaced


def _step_intercept(line: OwnLine, epochs: Epochs) -> Floats | float:
    """Return the intercept of the paper's own regression in the step test."""
    male, shr = np.nan_to_num(epochs.traits["male"], nan=0.5), epochs.traits["shr_bpm"]
    return 263 + 21 * male - 4.2 * shr if line.segment == "hr" else 136


def _test_epochs(
    recorded: Recorded, bouts: pd.DataFrame, options: Options, *, with_pai: bool
) -> Epochs | None:
    """The tests in the paper's epochs, whatever the study's own windows."""
    if with_pai and RMR not in recorded.person.derived:
        add_rest(recorded)
    features = {name: _feature_name(recorded, name) for name in roles.SIGNALS.values()}
    if with_pai:
        features[roles.PAI] = recorded.settings.criterion
    tables = []
    for bout in bouts.to_dict("records"):
        edges_s = np.arange(bout["start_s"], bout["end_s"] + 1e-3, _EPOCH_S)
        table = pd.DataFrame(bout | {"start_s": edges_s[:-1], "end_s": edges_s[1:]})
        if table.empty:
            continue
        table[ELAPSED], session = edges_s[:-1] - edges_s[0], bout["session"]
        for name, device_of in features.items():
            if source := recorded.preferred_supplier(session, name, device_of):
                context = recorded.context(session, source, edges_s[:-1], edges_s[1:])
                table[name] = recorded.measure(source, context)[0]
        if bout[GROUP] == roles.STEP:
            acc = features["acc_m_s2"]
            table[roles.STEP_RATE] = measures.step_rates(recorded, session, table, acc, options)
        tables.append(table)
    if not tables:
        return None
    table = pd.concat(tables, ignore_index=True)
    sheet = pd.DataFrame([{**recorded.person.traits, KEYS[0]: table.at[0, KEYS[0]]}])
    return Epochs.from_tables(table, sheet, options, roles.PAI, {})


def _notes(
    terms: dict[str, float], tested: Collection[str], options: Options, *, say_lacking: bool
) -> list[Notice]:
    """Return notes on the terms that are lacking, or that rest on an assumed PAI.

    A lacking term's note has its name, so that a refusal can give the reason.
    """
    notes = []
    for name, value in terms.items():
        line = OWN_LINES.get(name)
        if np.isnan(value) and say_lacking:
            notes.append(left_out(name, _why_lacking(name, tested)))
        elif np.isfinite(value) and line and not line.calorimetry:
            notes.append(measures.reference_note(line.test, options))
    return notes


def _why_lacking(name: str, tested: Collection[str]) -> str:
    line = OWN_LINES.get(name)
    test = line.test if line else name.split("_")[0]
    if line and line.needs_the_group:
        return (
            "it needs other people's calorimetry on the treadmill: use `paper: brage2007`, or copy "
            "it from that study's calibration.csv to the participants sheet"
        )
    if not {*roles.GROUPS_OF[test]} & {*tested}:
        group = roles.GROUPS_OF[test][0]
        return f"no bout is a {TESTS[test]}; `activity_groups: {{{group}: NAME}}` names one"
    needs = ["heart rate and sleeping heart rate" if name.startswith("hr") else "acceleration"]
    if line and line.calorimetry:
        needs.append("gas exchange and resting expenditure")
    return f"the {TESTS[test]} is too short, or lacks {', or '.join(needs)}"

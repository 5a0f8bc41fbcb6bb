"""Simulated ready tables of epochs within bouts within people, and what a report says of them."""

import numpy as np
import pandas as pd
import yaml

from kcalibrate.agreement.pairs import Pairs
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.manuscript.account import account_of
from kcalibrate.report.manuscript.compose import compose, methods_text
from kcalibrate.report.standard import standard_exhibits
from kcalibrate.report.tables.flagged import flagged_words
from kcalibrate.report.words.headline import circular_words, details, headline
from kcalibrate.report.words.told import what_is_told
from kcalibrate.run.in_memory import run_study
from kcalibrate.run.stages import report
from tests.lab import shared

VO2 = "vo2_ml_min_kg"
LEVELS = {"rest": 3.5, "walk": 12, "jog": 24, "run": 34}


def epochs(people=12, seed=0):
    """Six epochs in each of four activities. ENMO follows VO2, with an effect for each bout."""
    rng = np.random.default_rng(seed)
    keys = [[f"P{i}" for i in range(people)], list(LEVELS), np.arange(6) * 30]
    table = pd.MultiIndex.from_product(keys).to_frame(False, ["participant", "activity", "start_s"])
    bout = np.arange(len(table)) // 6
    table["start_s"] += bout % 4 * 180
    table["end_s"] = table["start_s"] + 30
    level = table["activity"].map(LEVELS) * rng.lognormal(0, 0.1, 4 * people)[bout]
    table[VO2] = level * rng.lognormal(0, 0.04, len(table))
    table["enmo_mg"] = 25 * (level - 3) * rng.lognormal(0, 0.08, 4 * people)[bout]
    return table


def noise(table, sd, seed=1):
    return np.random.default_rng(seed).normal(0, sd, len(table))


def own_lines(table, x, y):
    """What each person's own least-squares line makes of their rows."""
    return pd.concat(
        pd.Series(np.polyval(np.polyfit(rows[x], rows[y], 1), rows[x]), rows.index)
        for _, rows in table.groupby("participant")
    ).sort_index()


def study_of(folder, table, **study):
    """Without `models`, every column named watch or ring is a device's estimate."""
    table.to_csv(folder / "table.csv", index=False)
    devices = {name: {"column": name} for name in ("watch", "ring") if name in table}
    keys = {"cohort": str(folder / "table.csv"), "criterion": VO2, "models": devices}
    return run_study(keys | study)


def case(name, kind="statistics"):
    """A study of ../shared/cases."""
    folder = shared(f"cases/{kind}/{name}")
    (study,) = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))[
        "studies"
    ].values()
    return run_study(study | {"cohort": str(folder / study["cohort"])})


def once_for_each_study(make):
    """Keep what `make` gives with the results, so that the tests of one study share it."""

    def kept(results):
        if make.__name__ not in vars(results):
            vars(results)[make.__name__] = make(results)
        return vars(results)[make.__name__]

    return kept


contribution = once_for_each_study(report.contribution)


def words(results):
    exhibits = contribution(results)[0]
    first = [*circular_words(results), headline(results, exhibits), *flagged_words(results)]
    return " ".join(first + details(results, exhibits, what_is_told(results, exhibits.described)))


@once_for_each_study
def manuscript(results):
    exhibits, paper = contribution(results)
    standard = standard_exhibits(results, exhibits)
    return compose(results, standard, exhibits, account_of(results, standard, exhibits, paper))


def methods(results):
    return methods_text(manuscript(results))


def findings(results):
    """The manuscript's Results."""
    paper = manuscript(results)
    return " ".join(
        paper.plain(text) for texts in paper.parts["Results"].values() for text in texts
    )


def shown(tables, name):
    return next(table.shown for table in tables if table.name == name)


def report_table(results, name):
    """The standard table of this name."""
    return next(t for t in standard_exhibits(results, Exhibits()).tables if t.name == name)


def pairs_of(measured, predicted, participant=None, activity="", **known):
    people = np.arange(len(measured)) if participant is None else participant
    table = {"participant": people, "activity": activity, "measured": measured}
    return Pairs(pd.DataFrame(table | {"predicted": predicted}), **known)


def cautions(results):
    return " ".join(results.statistics.notes.query("kind == 'caution'")["text"])


def rmse(errors):
    return float(np.sqrt(np.mean(errors**2)))

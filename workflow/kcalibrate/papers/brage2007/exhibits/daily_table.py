"""Each level's days, side by side."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.daily.intensity import CLASS_MINUTES
from kcalibrate.papers.brage2007.analysis.field import PUBLISHED
from kcalibrate.papers.brage2007.analysis.levels import KINDS, LEVELS, MODELS, model_name
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.numbers import count, fixed
from kcalibrate.words.table import Table

_PAEE = "paee_kj_kg_d"


def daily_levels(results: Results, out: Exhibits) -> None:
    if results.daily.days.empty:
        return
    people = results.daily.free_living.dropna(subset=_PAEE)
    fitted = [model_name(kind, level) for kind in reversed(KINDS) for level in LEVELS]
    order = [name + suffix for name in fitted for suffix in ("", PUBLISHED)]
    by_model = {name: rows.set_index("participant") for name, rows in people.groupby("model")}
    rows = [_row(name, by_model) for name in order if name in by_model]
    if not rows:
        raise UnsupportedError("no level has a valid day")
    data = pd.DataFrame(rows)
    shown = pd.DataFrame(
        {
            "Model": data["model"].map(results.label),
            "People": data["n_participants"].astype(str),
            "PAEE (SD)": data[_PAEE].map(fixed) + " (" + data["paee_sd"].map(fixed) + ")",
            "Less level 7": data["paee_less_level7"].map(fixed),
        }
        | {
            name.split("_")[0].title(): data[name].map(lambda v: fixed(v, 0))
            for name in CLASS_MINUTES
        }
    )
    caption = (
        "PAEE in kJ/kg/day, and minutes a day in each class of intensity; sleep is sedentary. Levels "
        "may have other people, so compare them by the difference from level 7 in the same people. "
        "As the paper warns, heart rate alone can overestimate sedentary time's cost."
    )
    out.tables.insert(0, Table("daily_levels", "Daily life at each level", caption, data, shown))


def _row(name: str, by_model: dict[str, pd.DataFrame]) -> dict[str, object]:
    people, (kind, _) = by_model[name], MODELS[name.removesuffix(PUBLISHED)]
    suffix = PUBLISHED if name.endswith(PUBLISHED) else ""
    level7 = by_model.get(f"{kind}_level7{suffix}", people[:0])
    return {
        "model": name,
        "n_participants": len(people),
        _PAEE: people[_PAEE].mean(),
        "paee_sd": people[_PAEE].std(),
        "paee_less_level7": (people[_PAEE] - level7[_PAEE]).mean(),
        **people[CLASS_MINUTES].mean(),
    }


def daily_words(results: Results) -> list[str]:
    """Return a sentence with the plotted levels' PAEE, in the people that they share."""
    models = [record.model for record in results.fitted.records if record.plotted]
    paee = results.daily.free_living.pivot(index="participant", columns="model", values=_PAEE)
    paee = paee.reindex(columns=models).dropna(axis=1, how="all").dropna()
    if paee.empty:
        return []
    means = "; ".join(f"{fixed(paee[name].mean())} by {results.named(name)}" for name in paee)
    return [f"Mean PAEE in {count(len(paee), 'participant')} was, in kJ/kg/day: {means}."]

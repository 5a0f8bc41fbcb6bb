"""Gathering a cohort's candidates: from its batches of recordings, or from a ready table."""

from pathlib import Path

import pandas as pd

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.findings import Exclusion, Note, exclusion_table, note_table
from kcalibrate.base.names import key, matches, natural_order
from kcalibrate.base.packed import pack, regrouped
from kcalibrate.base.store import ORIGIN_COLUMN, stack
from kcalibrate.cohort.checksums import checksum_table
from kcalibrate.cohort.ready import encoding_note, read_ready_table
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.schema import PUBLISHED
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.body_water import add_body_water
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.dataset.tables import About, Inputs
from kcalibrate.features.tables import OFFERS, SUPPLY, Features
from kcalibrate.quality.intake import Ingested
from kcalibrate.quality.review import quality_notes, review, review_table
from kcalibrate.quality.traces import TRACES
from kcalibrate.quantities.columns import grows_with_epoch, split_rate
from kcalibrate.windows.days import MINUTE
from kcalibrate.windows.epochs import KEYS, WINDOW

_SAME_RATE = 1.02
_PUBLISHED_TITLE = "The paper's own table of its participants, restated"


def from_recordings(
    cohort: Cohort, ingested: Ingested, features: Features, settings: TableSettings
) -> Candidates:
    people, lost, cautions = add_body_water(_people(cohort, features), cohort, settings.dlw)
    named = [name for model in settings.models.values() for name in model.predictors()]
    minutes = _minutes(features.packed_minutes, people, named)
    epochs = _with_traits(features.epochs.drop(columns=WINDOW), people, cohort.sheets[0])
    _refuse_mixed_rates(features.supply, settings)
    quality = review(people, ingested, features.bouts, cohort.description.clocks.tolerance_s)
    notes = [encoding_note(path) for path in cohort.encoding_assumed] + _uneven_sums(epochs)
    notes += cautions + quality_notes(quality, settings.exclude)
    about = cohort.description
    inputs = Inputs(
        about=About(
            about.title, about.source, about.licence, about.simulated or settings.simulated
        ),
        checksums=stack([checksum_table(cohort.sheets), ingested.checksums]),
        supply=features.supply,
        offers=features.offers.drop_duplicates(),
        quality=quality,
        traces=ingested.traces,
        bouts=features.bouts,
        exclusions=stack([ingested.exclusions, features.exclusions, exclusion_table(lost)]),
        notes=stack([features.notes, note_table(notes)]),
    )
    choices = sorted({*features.offers["name"], *epochs.columns} - set(KEYS), key=len)
    return Candidates(inputs, people, epochs, minutes, _reasons(epochs, features.gaps), choices, [])


def from_ready_table(path: Path, settings: TableSettings) -> Candidates:
    table, notes = read_ready_table(path, **settings.ready_table.model_dump())
    simulated = ORIGIN_COLUMN in table and bool((table.pop(ORIGIN_COLUMN) == "simulated").any())
    columns = [name for name in table if name not in KEYS]
    constant = [name for name in columns if table.groupby("participant")[name].nunique().max() <= 1]
    people = table.groupby("participant", sort=False)[constant].first().reset_index()
    _add_spellings(table, columns, settings)
    quality = review_table(people, table)
    notes += _unchecked_conditions(settings) + quality_notes(quality, settings.exclude)
    wanted = table["activity"].map(lambda name: matches(name, settings.activities or ["*"]))
    unwanted = table.loc[~wanted, KEYS[:3]].drop_duplicates().to_dict("records")
    reason = "the activity is not among the study's `activities`"
    title = _PUBLISHED_TITLE if settings.cohort == PUBLISHED else path.name.strip()
    inputs = Inputs(
        about=About(title, None, None, simulated or settings.simulated),
        checksums=checksum_table([path]),
        supply=SUPPLY.table(),
        offers=OFFERS.table(columns).astype("str"),
        quality=quality,
        traces=TRACES.table(),
        bouts=pd.DataFrame(columns=KEYS),
        exclusions=exclusion_table(
            Exclusion(**bout, stage="windows", reason=reason, scope="bout") for bout in unwanted
        ),
        notes=note_table(notes),
    )
    epochs = _in_order(table[wanted & ~table["participant"].isin(settings.exclude)])
    no_minutes = pack([pd.DataFrame(columns=[*KEYS, *MINUTE])])
    return Candidates(inputs, people, epochs, no_minutes, {}, columns, columns)


def _add_spellings(table: pd.DataFrame, columns: list[str], settings: TableSettings) -> None:
    """The config may spell a column in another case, or without its rate."""
    named = [settings.criterion, *settings.features]
    for model in settings.models.values():
        named += [model.criterion or settings.criterion, *model.predictors()]
    for name in named:
        alike = [column for column in columns if key(column) == key(split_rate(name)[0])]
        if name not in table and len(alike) == 1:
            table[name] = table[alike[0]]


def _unchecked_conditions(settings: TableSettings) -> list[Note]:
    text = "The equation holds for {}. A ready table cannot be checked for that."
    return [
        Note("caution", model.label or name, text.format(conditions))
        for name, model in settings.models.items()
        if model.definition and (conditions := model.definition.conditions())
    ]


def _people(cohort: Cohort, features: Features) -> pd.DataFrame:
    """The participants sheet, with what was derived from each person's recordings."""
    people = pd.DataFrame(list(cohort.participants.values()))
    people.insert(0, "participant", list(cohort.participants))
    derived = features.derived.set_index("participant")
    for name in sorted(derived):
        people[name] = people["participant"].map(derived[name])
    return people


def _with_traits(epochs: pd.DataFrame, people: pd.DataFrame, sheet: Path) -> pd.DataFrame:
    if clashing := [name for name in people.columns[1:] if name in epochs]:
        cause = f"the column '{clashing[0]}' has the name of a feature or of a column of the bouts sheet"
        raise InputError(sheet, cause, "Rename it.")
    return _in_order(epochs.astype({"participant": "str"}).merge(people, on="participant"))


def _reasons(epochs: pd.DataFrame, gaps: pd.DataFrame) -> dict[str, pd.Series]:
    if gaps.empty:
        return {}
    return {
        str(name): rows.drop_duplicates("index").set_index("index")["reason"]
        for name, rows in epochs[KEYS].reset_index().merge(gaps).groupby("feature")
    }


def _minutes(by_person: pd.DataFrame, people: pd.DataFrame, named: list[str]) -> pd.DataFrame:
    """In order, and with the traits that models name."""

    def with_traits(minutes: pd.DataFrame) -> pd.DataFrame:
        traits = [name for name in people.columns[1:] if name in named and name not in minutes]
        minutes = minutes.astype({"participant": "str"})
        return _in_order(minutes.merge(people[["participant", *traits]], on="participant"))

    names = by_person["participant"].tolist()
    order = sorted(range(len(names)), key=lambda row: natural_order(names[row]))
    return pack(map(with_traits, regrouped(by_person.iloc[order])))


def _in_order(epochs: pd.DataFrame) -> pd.DataFrame:
    """An order that depends neither on the batches nor on the sheets' rows."""

    def rank(column: pd.Series) -> pd.Series:
        if column.name == "start_s":
            return column
        return column.map({n: i for i, n in enumerate(sorted(set(column), key=natural_order))})

    order = ["participant", "session", "start_s"]
    return epochs.sort_values(order, key=rank, kind="stable").reset_index(drop=True)


def _refuse_mixed_rates(supply: pd.DataFrame, settings: TableSettings) -> None:
    for name, rates in supply.dropna(subset="rate_hz").groupby("feature"):
        slow, fast = rates.loc[rates["rate_hz"].idxmin()], rates.loc[rates["rate_hz"].idxmax()]
        if fast["rate_hz"] > slow["rate_hz"] * _SAME_RATE:
            raise InputError(
                settings.cohort,
                f"{name} depends on the sample rate, which is {slow['rate_hz']:.4g} Hz for "
                f"participant {slow['participant']} and {fast['rate_hz']:.4g} Hz for "
                f"{fast['participant']}",
                f"Set `acceleration: {{resample_hz: {slow['rate_hz']:.4g}}}` in the study.",
            )


def _uneven_sums(epochs: pd.DataFrame) -> list[Note]:
    sums = [name for name in epochs if grows_with_epoch(name)]
    length_s = epochs["end_s"] - epochs["start_s"]
    if not sums or not length_s.max() > 1.01 * length_s.min():
        return []
    text = (
        f"Sums grow with the epoch, and epochs last from {length_s.min():g} to "
        f"{length_s.max():g} s. Set `windows.epoch_s` to make them comparable."
    )
    return [Note("caution", listing(sorted(sums)), text)]

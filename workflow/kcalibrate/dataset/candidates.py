"""A whole cohort's epochs before any is excluded, from recordings or from a ready table."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from kcalibrate.base.errors import InputError, listing, suggest
from kcalibrate.base.findings import Exclusion, Note, exclusion_table, note_table
from kcalibrate.base.names import key, matches, natural_order
from kcalibrate.base.packed import filled_columns, pack, regrouped
from kcalibrate.base.store import ORIGIN_COLUMN, Tables, stack
from kcalibrate.cohort.checksums import checksum_table
from kcalibrate.cohort.ready import encoding_note, read_ready_table
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.description import Description
from kcalibrate.config.schema import PUBLISHED
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.body_water import add_body_water
from kcalibrate.features.lookup import FEATURES
from kcalibrate.quality.review import quality_notes, review, review_table
from kcalibrate.quantities.columns import grows_with_epoch, split_lag, split_rate
from kcalibrate.readers.cells import is_number
from kcalibrate.windows.days import MINUTE
from kcalibrate.windows.epochs import KEYS, WINDOW

_SAME_RATE = 1.02


@dataclass(frozen=True)
class Candidates:
    description: Description
    participants: pd.DataFrame  # in the sheet's order
    epochs: pd.DataFrame
    packed_minutes: pd.DataFrame  # of free-living records
    reasons: dict[str, pd.Series]  # by feature: why an epoch's value is missing
    choices: list[str]  # the names that a study may use
    carried: list[str]  # columns that features.csv shows though no one named them
    passed_on: Tables  # exclusions, notes, checksums, supply

    @cached_property
    def _in_minutes(self) -> set[str]:
        return filled_columns(self.packed_minutes)

    def reasons_for(self, name: str) -> pd.Series:
        """For each epoch without this feature, why."""
        lacking = self.epochs.index[self.epochs[name].isna()]
        known = self.reasons.get(name, pd.Series(dtype="str")).reindex(lacking)
        from_device = name in set(self.passed_on["supply"]["feature"])
        return known.fillna("no recording supplies it" if from_device else "the cell is empty")

    def lack(self, name: str) -> str | None:
        """Why no epoch or minute has this feature; None if some has it."""
        if name in self._in_minutes:
            return None
        if name in self.epochs:
            if self.epochs[name].notna().any():
                return None
            if self.epochs.empty:
                return "no minute has it"
            return str(self.reasons_for(name).mode().iloc[0])
        bare = split_rate(split_lag(name)[0])[0]
        if bare in FEATURES and not self.carried:
            return f"no recording has {FEATURES[bare].needs}"
        return f"the cohort has no {'sex' if bare == 'male' else bare}"

    def remedy(self, name: str) -> str:
        if name in self.epochs:
            return "Supply what is lacking, or name another feature."
        return suggest(name, self.choices)

    def refuse_stray_text(self, name: str, place: str, *, numeric: bool) -> None:
        """One typing error must not turn a column of numbers into categories."""
        if (
            name in KEYS
            or name not in self.epochs
            or pd.api.types.is_numeric_dtype(self.epochs[name])
        ):
            return
        cells = self.epochs.set_index("participant")[name].dropna().astype(str)
        words = cells[~cells.map(is_number).astype(bool)]
        if len(words) and (numeric or len(words) <= len(cells) / 2):
            raise InputError(
                f"{place}, column '{name}', participant {words.index[0]}",
                f"'{words.iloc[0]}' is not a number",
                "Correct or empty the cell.",
            )


def from_recordings(cohort: Cohort, batches: Tables, settings: TableSettings) -> Candidates:
    """`batches` holds the stacked tables of ingestion, windows and features."""
    people = pd.DataFrame(list(cohort.participants.values()))
    people.insert(0, "participant", list(cohort.participants))
    derived = batches["derived"].set_index("participant")
    for name in sorted(derived):
        people[name] = people["participant"].map(derived[name])
    people, lost, cautions = add_body_water(people, cohort, settings.dlw)
    named = [name for model in settings.models.values() for name in model.predictors()]
    minutes = _minutes(batches["packed_minutes"], people, named)
    epochs = batches["values"].drop(columns=WINDOW)
    for name in set(people.columns[1:]) & set(epochs):
        raise InputError(
            cohort.sheets[0],
            f"the column '{name}' has the name of a feature or of a column of the bouts sheet",
            "Rename it.",
        )
    epochs = _in_order(epochs.astype({"participant": "str"}).merge(people, on="participant"))
    gaps = epochs[KEYS].reset_index().merge(batches["gaps"]) if len(batches["gaps"]) else None
    reasons = {
        str(name): own.drop_duplicates("index").set_index("index")["reason"]
        for name, own in (gaps.groupby("feature") if gaps is not None else ())
    }
    _refuse_mixed_rates(batches["supply"], settings)
    notes = (
        [encoding_note(path) for path in cohort.encoding_assumed] + _uneven_sums(epochs) + cautions
    )
    checked = review(people, batches, cohort.description.clocks.tolerance_s)
    notes += quality_notes(checked["quality"], settings.exclude)
    return Candidates(
        cohort.description,
        people,
        epochs,
        minutes,
        reasons,
        sorted({*batches["offers"]["name"], *epochs.columns} - set(KEYS), key=len),
        [],
        {
            **checked,
            "exclusions": stack([batches["exclusions"], exclusion_table(lost)]),
            "notes": stack([batches["notes"], note_table(notes)]),
            "checksums": stack([checksum_table(cohort.sheets), batches["checksums"]]),
            "supply": batches["supply"],
            "offers": batches["offers"].drop_duplicates(),
        },
    )


def from_ready_table(path: Path, settings: TableSettings) -> Candidates:
    table, notes = read_ready_table(path, **settings.ready_table.model_dump())
    simulated = ORIGIN_COLUMN in table and bool((table.pop(ORIGIN_COLUMN) == "simulated").any())
    own = [name for name in table if name not in KEYS]
    constant = [name for name in own if table.groupby("participant")[name].nunique().max() <= 1]
    people = table.groupby("participant", sort=False)[constant].first().reset_index()
    named = [settings.criterion, *settings.features]
    for name, model in settings.models.items():
        named += [model.criterion or settings.criterion, *model.predictors()]
        if model.definition and (conditions := model.definition.conditions()):
            text = f"The equation holds for {conditions}. A ready table cannot be checked for that."
            notes.append(Note("caution", model.label or name, text))
    for name in named:  # the config may spell a column in another case, or without its rate
        alike = [column for column in own if key(column) == key(split_rate(name)[0])]
        if name not in table and len(alike) == 1:
            table[name] = table[alike[0]]
    checked = review_table(people, table)
    notes += quality_notes(checked["quality"], settings.exclude)
    wanted = table["activity"].map(lambda name: matches(name, settings.activities or ["*"]))
    table, unwanted = table[wanted], table[~wanted].drop_duplicates(KEYS[:3])
    exclusions = [
        Exclusion(
            **row,
            stage="windows",
            reason="the activity is not among the study's `activities`",
            scope="bout",
        )
        for row in unwanted[KEYS[:3]].to_dict("records")
    ]
    about = Description(title=path.name, simulated=simulated)
    if settings.cohort == PUBLISHED:
        about = Description(title="The paper's own table of its participants, restated")
    return Candidates(
        about,
        people,
        _in_order(table[~table["participant"].isin(settings.exclude)]),
        pack([pd.DataFrame(columns=[*KEYS, *MINUTE])]),
        {},
        own,
        own,
        {
            **checked,
            "exclusions": exclusion_table(exclusions),
            "notes": note_table(notes),
            "checksums": checksum_table([path]),
            "offers": pd.DataFrame({"name": own}, dtype="str"),
            "supply": pd.DataFrame(columns=["participant", "feature", "device", "rate_hz"]),
        },
    )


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
    for name, own in supply.dropna(subset="rate_hz").groupby("feature"):
        slow, fast = own.loc[own["rate_hz"].idxmin()], own.loc[own["rate_hz"].idxmax()]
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

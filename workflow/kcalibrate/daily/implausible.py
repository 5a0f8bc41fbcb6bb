"""Minutes, days and people whose estimated expenditure no body has."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.runs import Runs
from kcalibrate.daily.tables import Daily
from kcalibrate.models.outcome import Outcome
from kcalibrate.quality.people.traits import MOST_PAL, MOST_PAL_OF_A_DAY, activity_level
from kcalibrate.quantities.units import MINUTES_A_DAY
from kcalibrate.record.flags import Flag
from kcalibrate.record.of_models import ImpossibleDays
from kcalibrate.windows.days import MINUTE_S

_BELOW_REST, _BELOW_PREDICTED_REST = 0.995, 0.8


def flags_of_days(
    daily: Daily, outcomes: Mapping[str, Outcome], ranked: Collection[str], traits: pd.DataFrame
) -> Iterator[Flag]:
    """Yield the models' flags. An equation that is only `ranked` may suit nobody: it gets cautions."""
    for name, people in daily.free_living.groupby("model", sort=False):
        outcome, days = outcomes[name], daily.days[daily.days["model"] == name]
        flags = list(_impossible_days(days, people, outcome.record.label, traits))
        if name not in ranked:
            yield from flags
            continue
        outcome.record.n_with_impossible_days = len({flag.participant for flag in flags})
        for flag in flags:
            outcome.add(ImpossibleDays(flag))


def _impossible_days(
    days: pd.DataFrame, people: pd.DataFrame, label: str, traits: pd.DataFrame
) -> Iterator[Flag]:
    theirs = traits.loc[days["participant"]]
    level = activity_level(days["tee_mj_d"] * MINUTES_A_DAY / days["length_min"], theirs)
    least = theirs["rmr_kj_min"].notna().map({True: _BELOW_REST, False: _BELOW_PREDICTED_REST})
    days = days.assign(
        low=days["valid"] & (level < least.to_numpy()),
        high=days["valid"] & (level > MOST_PAL_OF_A_DAY),
    )
    findings = {
        "negative_min": "total expenditure is negative in {minutes} of day {days}. They count as rest",
        "too_high_min": "no body could do {minutes} of day {days}. They are in the sums",
        "low": "TEE is below rest on day {days}. That is in the means",
        "high": f"TEE is over {MOST_PAL_OF_A_DAY} times rest on day {{days}}. That is in the means",
    }
    for column, finding in findings.items():
        odd = days[days[column] > 0]
        whose = odd[["participant", "session"]]
        records, names = Runs.of(*(cells for _, cells in whose.items())), whose.to_numpy()
        start_s, numbers = odd["start_s"].to_numpy(), odd["day"].tolist()
        end_s = start_s + MINUTE_S * odd["length_min"].to_numpy()
        for rows, count in zip(records.slices(), records.sums(odd[column]).tolist(), strict=True):
            person, session = names[rows.start]
            minutes = f"{count:,} minutes" if count > 1 else f"{count:,} minute"
            said = finding.format(minutes=minutes, days=listing(numbers[rows], 8))
            text = f"By “{label}”, {said}."
            yield (
                Flag("day", text, count)
                .during(start_s[rows][0], end_s[rows][-1])
                .of(person, session)
            )
    # Naming a record keeps a flag off the person's epochs in the lab.
    first_record = days.drop_duplicates("participant").set_index("participant")["session"]
    people = people.assign(
        pal=activity_level(people["tee_mj_d"], traits.loc[people["participant"]])
    )
    for row in people[people["pal"] > MOST_PAL].itertuples():
        text = (
            f"By “{label}”, TEE is {row.pal:.1f} times rest, which "
            "hardly anyone keeps up. It is in the means."
        )
        yield Flag("day", text, row.pal).of(row.participant, first_record[row.participant])

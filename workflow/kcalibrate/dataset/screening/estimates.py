"""Setting each device's column beside its criterion, for the checks of its readings."""

from collections.abc import Iterator
from contextlib import suppress

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.dataset.derived.rescaling import into_criterions_unit
from kcalibrate.quality.estimates.readings import Readings
from kcalibrate.quality.people.traits import numeric_traits
from kcalibrate.record.flags import Flag
from kcalibrate.record.places import LINE
from kcalibrate.windows.epochs import KEYS


def flags_of_readings(candidates: Candidates, settings: TableSettings) -> Iterator[Flag]:
    epochs, people = candidates.epochs, candidates.participants
    if candidates.lines is not None:
        epochs = epochs.set_axis(candidates.lines.rename(LINE))
    numbers, is_recorded = set(epochs.select_dtypes("number")), bool(candidates.lineage.devices)
    judged = [(m.column, m.criterion or settings.criterion) for m in settings.models.values()]
    for column, criterion in dict.fromkeys(judged):
        if not column or not {column, criterion} <= numbers:
            continue
        with suppress(UnsupportedError):  # the models stage says why
            rescaling = into_criterions_unit(
                column, criterion, epochs, people, settings.energy.rq, is_recorded=is_recorded
            )
            pairs = epochs[[*KEYS, column, criterion]]
            pairs = pairs.assign(estimate=rescaling.apply(epochs)).dropna(
                subset=["estimate", criterion]
            )
            is_typed = column not in candidates.lineage.devices
            if len(pairs):
                yield from Readings(
                    pairs, column, criterion, numeric_traits(people), is_typed
                ).flags()

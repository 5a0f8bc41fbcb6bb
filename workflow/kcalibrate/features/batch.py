"""Windows and features of a batch, one participant at a time."""

import itertools
from collections.abc import Iterable, Iterator

from kcalibrate.base.faults import going_on
from kcalibrate.base.store import Tables, stack_tables
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.session import Session
from kcalibrate.config.stages import FeatureSettings, WindowSettings
from kcalibrate.features.extract import OwnMeasures, extract_features
from kcalibrate.windows.epochs import cut_epochs

_STACK_EVERY = 100  # many small tables take more memory than their rows


def batch_tables(
    cohort: Cohort,
    sessions: Iterable[Session],
    cutting: WindowSettings,
    settings: FeatureSettings,
    own: OwnMeasures | None,
) -> Tables:
    """Those of `extract_features`, with the windows' `bouts`, `exclusions` and `notes`."""

    def tables_of(names: list[str], visits: list[Session]) -> Iterator[Tables]:
        few = cohort.only(names)
        windows = cut_epochs(few, visits, cutting)
        yield {name: windows[name] for name in ("bouts", "exclusions", "notes")}
        yield extract_features(few, visits, windows, settings, own)

    parts: list[Tables] = []
    unseen = dict.fromkeys(cohort.participants)
    for name, visits in itertools.groupby(sessions, lambda session: session.participant):
        with going_on():
            parts += tables_of([name], list(visits))
            del unseen[name]
        parts = [stack_tables(parts)] if len(parts) > _STACK_EVERY else parts
    return stack_tables([*parts, *tables_of(list(unseen), [])])

"""A participant's recordings, seen through the settings of a saved model."""

from kcalibrate.config.saved import SignalSettings
from kcalibrate.features.context import Person
from kcalibrate.features.person import Recorded
from kcalibrate.quantities.columns import base_name, split_saved, traits_behind


def seen_through(recorded: Recorded, prefix: str, saved: SignalSettings) -> Recorded:
    """Before the study has derived any trait in its own way."""
    names = [name for mark, name in map(split_saved, recorded.settings.names) if mark == prefix]
    needs_sleep = any("shr_bpm" in (base_name(name), *traits_behind(name)) for name in names)
    settings = recorded.settings.model_copy(
        update=dict(saved)
        | {"names": names, "free_living": None, "sleep": saved.sleep if needs_sleep else None}
    )
    return Recorded(
        person=Person(dict(recorded.person.traits)),
        sessions=recorded.sessions,
        bouts=recorded.bouts,
        settings=settings,
        activities_are_marked=recorded.activities_are_marked,
        timezone=recorded.timezone,
        notes=recorded.notes,
    )

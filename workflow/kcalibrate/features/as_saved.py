"""A participant's recordings, seen through the settings of a saved model."""

from dataclasses import replace

from kcalibrate.config.saved import SignalSettings
from kcalibrate.features.context import Person
from kcalibrate.features.person import Recorded
from kcalibrate.quantities.columns import base_name, split_saved, traits_behind


def seen_through(recorded: Recorded, prefix: str, saved: SignalSettings) -> Recorded:
    """Return the recordings with a saved model's settings. Call it before traits are derived."""
    names = [name for mark, name in map(split_saved, recorded.settings.names) if mark == prefix]
    needs_sleep = any("shr_bpm" in (base_name(name), *traits_behind(name)) for name in names)
    settings = recorded.settings.model_copy(
        update=dict(saved)
        | {"names": names, "free_living": None, "sleep": saved.sleep if needs_sleep else None}
    )
    person = Person(dict(recorded.person.traits))
    return replace(recorded, person=person, settings=settings, as_saved={}, _caches={})

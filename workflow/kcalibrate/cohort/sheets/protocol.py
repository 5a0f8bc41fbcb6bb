"""Everyone's bouts from one protocol."""

from collections.abc import Sequence
from pathlib import Path

from kcalibrate.base.errors import InputError, listing, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import matches
from kcalibrate.cohort.records import Bout, Source, Traits
from kcalibrate.cohort.worksheets.traits import read_traits
from kcalibrate.config.bouts import Bouts, Step
from kcalibrate.tables.grid import Grid
from kcalibrate.tables.header import Header
from kcalibrate.tables.pages import Page


def protocol_bouts(
    settings: Bouts, sources: Sequence[Source], described: Path, remarks: list[str]
) -> list[Bout]:
    """Return bouts in seconds from the start. A session has the last protocol whose name fits it."""
    protocols, place = settings.steps_by_session(), f"{described}, at bouts.protocol"
    sessions = list(dict.fromkeys(source.session for source in sources))
    for name in protocols:
        if sessions and not any(matches(session, [name]) for session in sessions):
            cause = f"no recording has the session '{name}'"
            refuse(InputError(place, cause, suggest(name, sessions)))
    chosen = {
        session: name for name in protocols for session in sessions if matches(session, [name])
    }
    if without := [session for session in sessions if session not in chosen]:
        remarks.append(f"These sessions have no protocol, and so no bouts: {listing(without)}.")
    traits = _traits(protocols, described, remarks)
    bouts = []
    for person, session in dict.fromkeys((s.participant, s.session) for s in sources):
        name, start_s = chosen.get(session, ""), 0.0
        for step, more in zip(protocols.get(name, []), traits.get(name, []), strict=True):
            end_s = start_s + step.duration_s
            if step.activity:
                bouts.append(Bout(person, session, step.activity, start_s, end_s, more, place))
            start_s = end_s
    return bouts


def _traits(
    protocols: dict[str, list[Step]], described: Path, remarks: list[str]
) -> dict[str, list[Traits]]:
    """Return what stands beside the steps' durations, read as the columns of a bouts sheet are."""
    steps = [step for steps in protocols.values() for step in steps]
    names = list(dict.fromkeys(name for step in steps for name in step.traits))
    rows = [(line, [step.traits.get(n, "") for n in names]) for line, step in enumerate(steps, 1)]
    grid = _Steps(Header(Page(described), names, 0), rows, stated_mark=".")
    traits = iter(read_traits(grid, (), remarks))
    return {name: [next(traits) for _ in steps] for name, steps in protocols.items()}


class _Steps(Grid):
    def place(self, row: int) -> str:
        return f"{self.header.path}, at bouts.protocol, step {row + 1}"

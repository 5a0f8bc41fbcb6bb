"""Giving each mishap its person, and keeping the record of what was done."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.simulate.mishaps.edits import EditedCohort
from kcalibrate.simulate.mishaps.names import IN_EVERYONE, KIND_OF, fault_in
from kcalibrate.simulate.mishaps.subject import Planted, Subject

_PLACE = "config, at simulation.mishaps"
_COLUMNS = ["mishap", "participant", "other_participant", "session", "device", "what"]


def plant(folder: Path, mishaps: Sequence[str], seed: int) -> None:
    """Edits a simulated cohort that has no mishaps yet, and writes planted_mishaps.csv.

    Each goes to the next person who can have it, from the second on; the first comes last.
    After a refusal the folder is as it was.
    """
    if not mishaps:
        return
    cohort = EditedCohort(folder)
    if not cohort.description.get("simulated") or "planted_mishaps" in cohort.sheets:
        cause = "the cohort is not marked as simulated, or has mishaps already"
        raise InputError(folder, cause, "Plant them all at once, in a clean simulated cohort.")
    everyone = cohort.sheets["participants"]["participant"].tolist()
    if fault := fault_in(mishaps, len(everyone)):
        raise InputError(_PLACE, *fault)
    spared, rows = everyone[1:] + everyone[:1], []
    for turn, mishap in enumerate(mishaps):
        rng = np.random.default_rng([seed, turn, zlib.crc32(mishap.encode())])
        if mishap in IN_EVERYONE:
            name, planted = "", _mishap_function(mishap)(Subject(cohort, "", rng, []))
        else:
            name, planted = _in_next_person(cohort, mishap, spared, rng)
        spared = [other for other in spared if other not in (name, planted.other_participant)]
        rows.append({"mishap": mishap, "participant": name} | asdict(planted))
    cohort.sheets["planted_mishaps"] = pd.DataFrame(rows, columns=_COLUMNS)
    title = cohort.description.get("title", "Simulated cohort")
    cohort.description["title"] = f"{title}, with planted mishaps"
    cohort.save()


def _mishap_function(mishap: str) -> Callable[[Subject], Planted]:
    return getattr(import_module(f"{__package__}.{KIND_OF[mishap]}"), mishap)


def _in_next_person(
    cohort: EditedCohort, mishap: str, spared: list[str], rng: np.random.Generator
) -> tuple[str, Planted]:
    needs = []
    for name in spared:
        others = [other for other in spared if other != name]
        try:
            return name, _mishap_function(mishap)(Subject(cohort, name, rng, others))
        except UnsupportedError as need:
            needs.append(str(need))
    if not needs:
        cause = f"no person is left for '{mishap}', since some mishaps take two"
        raise InputError(_PLACE, cause, "Raise `simulation.participants`, or list fewer mishaps.")
    rarest = min(needs, key=needs.count)  # the need of the person who came closest
    cause = f"'{mishap}' needs {rarest}, which no one without a mishap has in this cohort"
    remedy = (
        "Leave it out, or choose a `paper` whose cohort it fits (see docs/simulation.md). "
        "If it fits this one, raise `simulation.participants`."
    )
    raise InputError(_PLACE, cause, remedy)

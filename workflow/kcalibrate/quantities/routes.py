"""The ways from one quantity to another, for tables that hold some and lack others."""

import heapq
import itertools
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

from kcalibrate.quantities.conversion import MASS, REST
from kcalibrate.quantities.quantity import EPOCH_MIN, Derivation
from kcalibrate.quantities.registry import PER_KG, QUANTITIES
from kcalibrate.quantities.units import KJ_PER_KCAL, ML_MIN_KG_PER_MET
from kcalibrate.quantities.weir import weir_kj_min

QUOTIENT = "quotient"  # asked for as a trait is: VCO2 over VO2, measured or assumed
ASSUMED_QUOTIENT = "assumed quotient"  # what going back from energy to oxygen needs
ONLY_FORWARDS = frozenset({ASSUMED_QUOTIENT})
BY_KCAL = f"at {KJ_PER_KCAL} kJ per kcal"
BY_MET = f"at {ML_MIN_KG_PER_MET} mL/min/kg per MET"
BY_NEED = {MASS: "by body mass", EPOCH_MIN: "by the length of each epoch"}
_SUBTRACTED = {
    REST: "resting expenditure",
    "shr_bpm": "sleeping heart rate",
    "rest_hr_bpm": "resting heart rate",
}
# As in recordings, what is nearer to the measurement comes first, and rest is the last resort.
_FORWARDS, _BACKWARDS, _THROUGH_WEIR, _THROUGH_REST = 1, 6, 25, 60


class Step(NamedTuple):
    source: str
    target: str
    apply: Callable[[Any, Callable[[str], Any]], Any]
    cost: int
    needs: tuple[str, ...] = ()
    clauses: tuple[str, ...] = ()  # how, in the words of a methods section


class Route(NamedTuple):
    source: str
    steps: tuple[Step, ...]

    @property
    def needs(self) -> list[str]:
        return list(dict.fromkeys(need for step in self.steps for need in step.needs))


def by_rest(trait: str, *, is_added: bool) -> str:
    return f"by {'adding' if is_added else 'subtracting'} each person's {_SUBTRACTED[trait]}"


def by_weir(rq: float | None) -> str:
    assumed = f" at an assumed respiratory quotient of {rq:g}" if rq else " with measured VCO₂"
    return f"by Weir's (1949) equation{assumed}"


def in_words(clauses: Collection[str]) -> str:
    *others, last = dict.fromkeys(clauses)
    return f"{', '.join(others)} and {last}" if others else last


def _both_ways(name: str, how: Derivation) -> tuple[Step, Step]:
    is_needed = {how.minus or "": bool(how.minus), MASS: how.per_kg, EPOCH_MIN: how.is_total}
    needs = tuple(need for need in is_needed if is_needed[need])
    clauses = [BY_NEED[need] for need in needs if need in BY_NEED]
    clauses += {KJ_PER_KCAL: [BY_KCAL], ML_MIN_KG_PER_MET: [BY_MET]}.get(how.over, [])
    less, more = ([by_rest(how.minus, is_added=way)] if how.minus else [] for way in (False, True))
    rest = _THROUGH_REST if how.minus else 0
    return (
        Step(how.source, name, how.apply, _FORWARDS + rest, needs, (*less, *clauses)),
        Step(name, how.source, how.undo, _BACKWARDS + rest, needs, (*clauses, *more)),
    )


def _weir(vo2_ml_min: Any, trait: Callable[[str], Any]) -> Any:
    return weir_kj_min(vo2_ml_min, trait(QUOTIENT) * vo2_ml_min)


def _weir_backwards(ee_kj_min: Any, trait: Callable[[str], Any]) -> Any:
    return ee_kj_min / weir_kj_min(1.0, trait(ASSUMED_QUOTIENT))


def _steps() -> Iterator[Step]:
    for name, quantity in QUANTITIES.items():
        if how := quantity.derivation:
            forwards, backwards = _both_ways(name, how)
            yield forwards
            if name != "tee_mj_d":  # a day's mean is no epoch's rate
                yield backwards
    yield Step("vo2_ml_min", "ee_kj_min", _weir, _THROUGH_WEIR, (QUOTIENT,))
    yield Step("ee_kj_min", "vo2_ml_min", _weir_backwards, _THROUGH_WEIR, (ASSUMED_QUOTIENT,))
    for name in PER_KG:
        yield from _both_ways(name, Derivation(name.removesuffix("_kg"), per_kg=True))


@cache
def routes_to(target: str, without: frozenset[str] = ONLY_FORWARDS) -> tuple[Route, ...]:
    """Return a route from each quantity that leads to `target`, best first, needing none of `without`."""
    steps = [step for step in _steps() if without.isdisjoint(step.needs)]
    routes: dict[str, Route] = {}
    order = itertools.count()
    waiting = [(0, next(order), Route(target, ()))]
    while waiting:
        cost, _, route = heapq.heappop(waiting)
        if routes.setdefault(route.source, route) is not route:
            continue
        for step in (step for step in steps if step.target == route.source):
            longer = Route(step.source, (step, *route.steps))
            heapq.heappush(waiting, (cost + step.cost, next(order), longer))
    return tuple(routes.values())

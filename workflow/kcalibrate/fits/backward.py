"""Backward selection that respects the hierarchy of terms."""

from collections.abc import Callable, Sequence

import numpy as np

# Takes a model's terms and some sets of them. Returns the model's R², and each set's P.
Test = Callable[[list[str], list[list[str]]], tuple[float, list[float]]]


def eliminate(
    terms: list[str], test: Test, p_remove: float, together: Sequence[Sequence[str]] = ()
) -> tuple[list[str], list[dict[str, object]]]:
    """Drop the weakest term until none has P above `p_remove`. Returns the rest, and the steps.

    A term stays while an interaction that holds it does. Terms in one of `together` are tested
    and dropped as one.
    """
    steps: list[dict[str, object]] = []
    while True:
        units = _free_to_leave(terms, together)
        before, p = test(terms, units)
        if not units or max(p) <= p_remove:
            return terms, steps
        weakest = units[int(np.argmax(p))]
        terms = [term for term in terms if term not in weakest]
        after = float(np.nan_to_num(test(terms, [])[0]))
        steps.append(
            {"step": len(steps) + 1, "action": "remove", "term": " + ".join(weakest)}
            | {"p": max(p), "r2": after, "r2_change": after - before}
        )


def _free_to_leave(terms: list[str], together: Sequence[Sequence[str]]) -> list[list[str]]:
    units = [[term for term in group if term in terms] for group in together]
    units += [[term] for term in terms if not any(term in unit for unit in units)]
    parts = {term: set(term.split(":")) for term in terms}
    return [
        unit
        for unit in units
        if unit and not any(parts[a] < parts[b] for a in unit for b in terms if b not in unit)
    ]

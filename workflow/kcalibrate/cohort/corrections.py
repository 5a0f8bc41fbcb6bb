"""Decisions that correct what the sheets say: a trait, a table's cell, or a recording's offset."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from kcalibrate.base.errors import suggest
from kcalibrate.base.faults import going_on, refuse
from kcalibrate.base.names import key
from kcalibrate.cohort.records import Source, Traits
from kcalibrate.cohort.worksheets.sheet import Sheet
from kcalibrate.cohort.worksheets.traits import WORDS
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.record.decisions import OF_BOUTS, OFFSET, Decision, fits

RowsOf = Mapping[Decision, Iterable[int]]  # the rows that each correction selects


def of_the_sheets(decisions: Iterable[Decision]) -> tuple[Decision, ...]:
    """Return the corrections that apply before any recording is read: of traits and offsets."""
    return tuple(
        it
        for it in decisions
        if it.action == "correct"
        and (it.column == OFFSET or (it.is_of_people and it.column not in OF_BOUTS))
    )


def of_traits(decisions: Iterable[Decision], names: Sequence[str]) -> RowsOf:
    """Return each correction of a trait, with its places among these people's names."""
    return {
        it: [row for row, name in enumerate(names) if it.concerns(name)]
        for it in of_the_sheets(decisions)
        if it.column != OFFSET
    }


def without_replaced_cells(sheet: Sheet, corrections: RowsOf) -> Sheet:
    """Return the sheet with those cells empty, so that a wrong value in one is not refused."""
    rows = list(sheet.rows)
    for decision, selected in corrections.items():
        if (at := sheet.header.find(decision.column)) is not None:
            for row in selected:
                line, cells = rows[row]
                rows[row] = line, [*cells[:at], "", *cells[at + 1 :]]
    return replace(sheet, rows=rows) if corrections else sheet


def correct_cells(rows: Sequence[Traits], corrections: RowsOf) -> None:
    """Put each correction's value into its rows. Two that differ on one cell are refused."""
    done: dict[tuple[int, str], Decision] = {}
    for decision, selected in corrections.items():
        with going_on():
            cells = cells_for(decision, rows)
            for row in selected:
                refuse_contradiction(
                    done.setdefault((row, key(decision.column)), decision), decision
                )
                rows[row].update(cells)


def cells_for(decision: Decision, rows: Sequence[Traits]) -> Traits:
    """Return a correction's value under the name that these rows have for its column."""
    columns: Collection[str] = dict.fromkeys(name for row in rows for name in row)
    spelt, cells = {key(name): name for name in columns}, {}
    for name, value in decision.cells:
        quantity = QUANTITIES.get(name)
        if key(name) not in spelt and not (
            name in (*WORDS, "male") or (quantity and quantity.is_trait)
        ):
            raise decision.fault(f"there is no column '{name}' to correct", suggest(name, columns))
        column = spelt.get(key(name), name)
        is_text = any(isinstance(row.get(column), str) for row in rows)
        if isinstance(value, str) and not is_text and name not in WORDS:
            raise decision.fault(f"{column} holds numbers, and '{value}' is none", "Give a number.")
        cells[column] = decision.value if is_text and name not in WORDS else value
    return cells


def refuse_contradiction(earlier: Decision, later: Decision) -> None:
    if earlier.cells != later.cells:
        cause = f"this corrects what {earlier.place} corrects, to another value"
        raise later.fault(cause, "Keep one of the two rows.")


def with_offsets(sources: Sequence[Source], decisions: Iterable[Decision]) -> list[Source]:
    """Return the recordings, with the offsets that decisions give them."""
    corrected, done = list(sources), dict[int, Decision]()
    for decision in (it for it in of_the_sheets(decisions) if it.column == OFFSET):
        rows = [
            row
            for row, source in enumerate(sources)
            if decision.concerns(source.participant, source.session)
            and fits(decision.device, source.device)
        ]
        if sources and not rows:
            remedy = "Name its participant, session and device as the cohort does."
            refuse(decision.fault("this selects no recording", remedy))
        for row in rows:
            refuse_contradiction(done.setdefault(row, decision), decision)
            corrected[row] = replace(sources[row], offset_s=float(decision.cells[0][1] or 0))
    return corrected

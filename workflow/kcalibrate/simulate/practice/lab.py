"""What a lab keeps of a visit: the cart's export, and the times in its lab book."""

from datetime import datetime, timedelta

from kcalibrate.simulate.person import Person
from kcalibrate.simulate.practice.workbooks import Worksheet, workbook
from kcalibrate.simulate.vendor_files import Cell, cosmed_rows
from kcalibrate.simulate.visit import Visit

TIMES_HEADER: list[Cell] = ["ID", "Activity", "Start", "End"]
_FIRST_VISIT = datetime(2025, 1, 13, 9)
_VENTILATION_PER_VCO2 = 28  # litres for each litre


def visit_start(number: int) -> datetime:
    """Return a visit's start: one a day, from the 13th on so that none can be read month first."""
    months, days = divmod(number, 16)
    return _FIRST_VISIT.replace(month=1 + months) + timedelta(days=days)


def cart_export(name: str, person: Person, visit: Visit, began: datetime) -> bytes:
    """Return the visit's breaths as a workbook that COSMED's software exports."""
    fields: list[list[Cell]] = [
        ["ID1", name, "", "Test date", f"{began:%d/%m/%Y}"],
        ["Last Name", "Simulated", "", "Test Time", f"{began:%H:%M:%S}"],
        ["Weight (kg)", person.mass_kg],
    ]
    table: list[list[Cell]] = [
        ["t", "Rf", "VE", "VO2", "VCO2"],
        ["hh:mm:ss", "1/min", "L/min", "mL/min", "mL/min"],
        [],
    ]
    for breath in visit.breaths.itertuples():
        stamp = f"{datetime.min + timedelta(seconds=round(breath.time)):%H:%M:%S}"
        ventilation = round(_VENTILATION_PER_VCO2 * breath.vco2 / 1000, 1)
        table.append([stamp, breath.breathing, ventilation, breath.vo2, breath.vco2])
    return workbook({"Data": Worksheet(cosmed_rows(fields, table), header_rows=0)})


def bout_times(name: str, visit: Visit, began: datetime) -> list[list[Cell]]:
    """The rows under `TIMES_HEADER`, in times of day."""

    def clock(time_s: int) -> str:
        return f"{began + timedelta(seconds=time_s):%H:%M:%S}"

    return [
        [name, bout.activity, clock(bout.start_s), clock(bout.end_s)]
        for bout in visit.truth.itertuples()
    ]

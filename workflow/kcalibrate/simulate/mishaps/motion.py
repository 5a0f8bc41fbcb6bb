"""Faults of the accelerometer in a visit. Raw axes are in mg, as every simulator writes them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.simulate.mishaps.recording import Recording
from kcalibrate.simulate.mishaps.subject import Planted, Subject, during, saved
from kcalibrate.simulate.sheets import AXES
from kcalibrate.simulate.signals import SENSOR_NOISE_G

MOTION = ("acc_x", "counts")
_RANGES_MG = (2000, 1500)


Finder = Callable[[Subject], Recording]


def sensor_of(subject: Subject) -> Recording:
    return subject.in_visit(*MOTION)


def axis_dead(subject: Subject) -> Planted:
    sensor, axis = subject.in_visit("acc_x"), str(subject.rng.choice(list(AXES)))
    sensor.put(axis, slice(None), 0)
    return saved(sensor, f"{axis} reads 0 throughout.")


def axis_copied(subject: Subject) -> Planted:
    sensor = subject.in_visit("acc_x")
    sensor.put("acc_z", slice(None), sensor.values("acc_x"))
    return saved(sensor, "acc_z is a copy of acc_x.")


def acc_frozen(subject: Subject) -> Planted:
    sensor = sensor_of(subject)
    rows = subject.stretch(sensor)
    sensor.freeze(["counts"] if "counts" in sensor.columns else AXES, rows)
    return saved(sensor, f"The accelerometer holds one sample {during(sensor, rows)}.")


def acc_on_table(subject: Subject, *, partly: bool = False) -> Planted:
    sensor = sensor_of(subject)
    rows = subject.from_mid_visit(sensor) if partly else np.ones(len(sensor.table), bool)
    if "counts" in sensor.columns:
        sensor.put("counts", rows, 0)
    else:
        for axis, gravity_g in zip(AXES, (0, 0, 1), strict=True):
            sensor.put(axis, rows, 1000 * subject.rng.normal(gravity_g, SENSOR_NOISE_G, rows.sum()))
    return saved(sensor, f"The accelerometer lies on the table {during(sensor, rows)}.")


def acc_upside_down(subject: Subject) -> Planted:
    sensor = subject.in_visit("acc_x")
    sensor.scale(["acc_x", "acc_y"], slice(None), -1)
    return saved(sensor, "The accelerometer is upside down: acc_x and acc_y change sign.")


def acc_clipped(subject: Subject) -> Planted:
    sensor = subject.in_visit("acc_x")
    largest_mg = np.abs([sensor.values(axis) for axis in AXES]).max(axis=0)
    reached_mg = [range_mg for range_mg in _RANGES_MG if np.mean(largest_mg > range_mg) > 0.005]
    if not reached_mg:
        raise UnsupportedError("movement beyond 1.5 g")
    for axis in AXES:
        sensor.put(axis, slice(None), sensor.values(axis).clip(-reached_mg[0], reached_mg[0]))
    share = np.mean(largest_mg > reached_mg[0])
    return saved(sensor, f"{share:.1%} of the samples are clipped at {reached_mg[0] / 1000:g} g.")


def acc_missing_code(subject: Subject) -> Planted:
    sensor = subject.in_visit("acc_x")
    rows = subject.stretch(sensor, 10)
    for axis in AXES:
        sensor.put(axis, rows, 9999)
    return saved(sensor, f"All axes are 9999 {during(sensor, rows)}.")


def acc_battery_flat(subject: Subject) -> Planted:
    sensor = sensor_of(subject)
    rows = subject.from_mid_visit(sensor)
    sensor.table = sensor.table[~rows]
    return saved(sensor, f"The file ends after {sensor.time_s[rows][0]:.0f} s.")


def at_another_rate(subject: Subject, find: Finder, factor: float) -> Planted:
    sensor = find(subject)
    if sensor.time_column:
        raise UnsupportedError("a file that has a declared rate in place of times")
    sensor.resample(factor)
    return saved(sensor, f"The file was recorded at {factor:g} times the declared rate.")


acc_on_table_partly = partial(acc_on_table, partly=True)
acc_half_rate = partial(at_another_rate, find=sensor_of, factor=0.5)
acc_double_rate = partial(at_another_rate, find=sensor_of, factor=2)
acc_in_g = partial(
    Subject.in_another_unit, channels=list(AXES), factor=0.001, what="Acceleration is in g."
)
acc_in_m_s2 = partial(acc_in_g, factor=0.00981, what="Acceleration is in m/s2.")

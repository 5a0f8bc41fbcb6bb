"""Whether a session's devices agree on the time, and shifting those that do not."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta

from kcalibrate.base.arrays import Floats
from kcalibrate.base.names import key
from kcalibrate.cohort.sessions.session import Device, Session
from kcalibrate.config.description import Clocks
from kcalibrate.quality.signals.offsets import Offset, estimate_offset, offset_of_levels
from kcalibrate.quality.signals.onsets import PHYSIOLOGICAL_DELAY_S, uptake_delay_s
from kcalibrate.quality.signals.series import Summary, calorimeters
from kcalibrate.record.decisions import OFFSET
from kcalibrate.record.flags import Flag

_SLIGHT_S = 20  # an offset that hardly moves a mean over minutes
Summaries = Mapping[str, Summary]
Link = tuple[str, str, str, Offset]  # two devices, what they share, and the second's offset


def compare_clocks(
    session: Session, summaries: Summaries, settings: Clocks
) -> tuple[list[Flag], dict[str, float], set[str]]:
    """Return flags, the seconds to add to devices if asked, and devices tied to the reference."""
    carts = _calorimeters(summaries)
    order = sorted(summaries, key=lambda name: (name not in carts, name))
    # Only a named device or a calorimeter is trusted to be the right one of two.
    reference = key(settings.reference) if settings.reference else order[0]
    trusted = bool(settings.reference or carts)
    links = [
        link
        for pair in itertools.combinations(order, 2)
        if (link := _link(*pair, summaries, settings.tolerance_s))
    ]
    known, apart = _offsets_from_reference(reference, links)
    flags = [_flag(session, link, sure=trusted, correct=settings.correct) for link in apart]
    for link in links:
        first, second, _, offset = link
        if offset.add_s and not (first in known and second in known):
            flags.append(_flag(session, link, sure=False, correct=False))
    add_s = {name: s for name, s in known.items() if s and settings.correct and trusted}
    return flags, add_s, set(known)


def _offsets_from_reference(
    reference: str, links: list[Link]
) -> tuple[dict[str, float], list[Link]]:
    """Return the offsets that chains of links give, and a direct link for each that is not 0."""
    known, apart = {reference: 0.0}, []
    while link := next((candidate for candidate in links if _extends(candidate, known)), None):
        first, second, shared, offset = link
        old, new, sign = (first, second, 1) if first in known else (second, first, -1)
        known[new] = known[old] + sign * offset.add_s
        if known[new]:
            apart.append((reference, new, shared, offset._replace(add_s=known[new])))
    return known, apart


def _flag(session: Session, link: Link, *, sure: bool, correct: bool) -> Flag:
    against, device, shared, (add_s, r, _) = link
    text = (
        f"The clock of {device} is {abs(add_s):g} s {'behind' if add_s > 0 else 'ahead of'} "
        f"that of {against}, by their {shared} (r = {r:.2f}). "
    )
    who = (session.participant, session.name, device)
    if sure and correct:
        return Flag("correction", f"{text}Its times were corrected.", add_s).of(*who)
    text += f"If {against} is right, add {add_s:+g} to the offset_s of {device}"
    text += ", or set `clocks: {correct: true}` in cohort.yaml." if sure else "."
    return clock_flag(text, add_s).of(*who)


def clock_flag(text: str, add_s: float) -> Flag:
    """Return the flag of a device whose times need `add_s` more. `review` adds its present offset."""
    flag = Flag("clock", text, add_s, mend=(OFFSET, f"{add_s:g}"))
    return flag.doubted_if(abs(add_s) <= _SLIGHT_S)


def against_energy(
    session: Session, summaries: Summaries, tied: set[str], known: list[Flag]
) -> list[Flag]:
    """Flag devices that only their energy ties to the cart, if it fits clearly better shifted."""
    carts = _calorimeters(summaries)
    measured = summaries[carts[0]].uptake or summaries[carts[0]].energy if carts else None
    settled = {*carts, *(flag.device for flag in known), *(tied if set(carts) & tied else ())}
    flags = []
    for label in (label for label in summaries if label not in settled):
        energy = summaries[label].energy or session.devices[label].get("aee_kj_min")
        if measured and energy and (offset := offset_of_levels(measured, energy)):
            text = (
                f"The energy of {label} fits that of {carts[0]} clearly better (r = {offset.r:.2f}) "
                f"if its times are {abs(offset.add_s):g} s {'later' if offset.add_s > 0 else 'earlier'}. "
                "That is rough: find the true offset between their clocks."
            )
            flags.append(
                Flag("clock", text, offset.add_s).of(session.participant, session.name, label)
            )
    return flags


def _calorimeters(summaries: Summaries) -> list[str]:
    carts = [name for name in summaries if summaries[name].uptake]
    return carts or calorimeters([name for name in summaries if summaries[name].energy])


def against_uptake(
    session: Session, summaries: Summaries, onsets: Mapping[str, Floats], tied: set[str]
) -> list[Flag]:
    """Flag motion sensors whose onsets miss the cart's VO2. That is too rough to correct by."""
    flags = []
    for (sensor, onsets_s), (cart, summary) in itertools.product(onsets.items(), summaries.items()):
        if summary.uptake is None or sensor == cart or {sensor, cart} <= tied:
            continue
        movement = summaries[sensor].movement
        if movement and (delay_s := uptake_delay_s(onsets_s, movement, summary.uptake)) is not None:
            text = (
                f"VO₂ of {cart} begins to change about {abs(delay_s):g} s "
                f"{'after' if delay_s > 0 else 'before'} the movement of {sensor} does. Physiology "
                f"explains up to {PHYSIOLOGICAL_DELAY_S[1]} s after. Check both clocks."
            )
            flags.append(Flag("clock", text, delay_s).of(session.participant, session.name, sensor))
    return flags


def shifted(session: Session, add_s: Mapping[str, float]) -> Session:
    """The session as it would be with these seconds added to the devices' offset_s."""
    origin, zero_s = session.origin, 0.0
    if origin is not None:
        zero_s = min(file.zero_s + add_s.get(file.device, 0) for file in session.files)
        origin += timedelta(seconds=zero_s)
    by_s = {name: add_s.get(name, 0) - zero_s for name in session.devices}
    devices: dict[str, Device] = {
        name: {channel: signal.shifted(by_s[name]) for channel, signal in device.items()}
        for name, device in session.devices.items()
    }
    spans = {name: (a + by_s[name], b + by_s[name]) for name, (a, b) in session.spans.items()}
    marks = {name: it.shifted(by_s.get(name, -zero_s)) for name, it in session.marks.items()}
    return replace(session, origin=origin, spans=spans, devices=devices, marks=marks)


def _link(first: str, second: str, summaries: Summaries, tolerance_s: float) -> Link | None:
    a, b = summaries[first], summaries[second]
    pairs = {"movement": (a.movement, b.movement), "heart rate": (a.heart_rate, b.heart_rate)}
    for shared, (one, other) in pairs.items():
        if one and other:
            offset = estimate_offset(one, other, tolerance_s, is_movement=shared == "movement")
            if offset:
                return first, second, shared, offset
    return None


def _extends(link: Link, known: Mapping[str, float]) -> bool:
    return link[3].is_unique and (link[0] in known) != (link[1] in known)

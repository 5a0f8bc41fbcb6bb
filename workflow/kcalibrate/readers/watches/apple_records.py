"""The records of energy and heart rate in an Apple Health export, read a block at a time.

An export may have gigabytes, and those of iOS 16 are not well-formed. So only the opening tags of
the wanted records reach the XML parser. The document type never does, nor any entity with it.
"""

import io
import math
import re
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import lru_cache
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element

import pandas as pd

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError
from kcalibrate.base.text import head_encoding, opened
from kcalibrate.quantities.units import factor
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.xml_file import elements

ACTIVE, BASAL, HEART = range(3)
ROOT = re.compile(r"<HealthData[\s>]|<!DOCTYPE HealthData")
BLOCK_CHARACTERS = 4 * limits.MIB
_TYPES = {"ActiveEnergyBurned": ACTIVE, "BasalEnergyBurned": BASAL, "HeartRate": HEART}
_PREFIX = "HKQuantityTypeIdentifier"
_WANTED = re.compile(rf'<Record\s(?=[^<>]*?type="{_PREFIX}(?:{"|".join(_TYPES)})")')
_TAG = re.compile(r'<Record\s(?:[^<>"]++|"[^"]*+")*+>')
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|<(?<!\A<)")


class Source(NamedTuple):
    """A device or app that wrote records. Its name often holds the owner's, and is never shown."""

    name: str
    hardware: str  # such as Watch6,10


def export_member(file: Export) -> str | None:
    """Return the export's name in a zip file. It is in the phone's language, beside other XML files."""
    candidates = [name for name in file.members if name.lower().endswith(".xml")]
    candidates = [name for name in candidates if name.count("/") < 3 and "health" in name.lower()]
    candidates += [name for name in file.members if name.lower() == "export.xml"]
    if not candidates:
        return None
    with file.archive() as archive:
        for name in candidates[:20]:
            with archive.open(name) as member:
                if ROOT.search(member.read(2**16).decode("latin-1")):
                    return name
    return None


def read_records(file: Export) -> tuple[pd.DataFrame, list[Source]]:
    """Return rows of kind, source, start_s and end_s in Unix time, offset_s from UTC, and value.

    Values are in kcal, or beats a minute.
    """
    sources: dict[Source, int] = {}
    cells, unread = array("d"), 0
    for record in _elements(file):
        try:
            kind = _TYPES[record.attrib["type"].removeprefix(_PREFIX)]
            value = float(record.attrib["value"]) * _factor(kind, record.attrib["unit"])
            start, end = (_moment(record.attrib[name]) for name in ("startDate", "endDate"))
            span_s = (
                start.timestamp(),
                end.timestamp(),
                (end.utcoffset() or timedelta()).total_seconds(),
            )
        except (KeyError, ValueError, OverflowError):
            unread += 1
            continue
        cells.extend((kind, sources.setdefault(_source(record), len(sources)), *span_s, value))
    names = ["kind", "source", "start_s", "end_s", "offset_s", "value"]
    table = pd.DataFrame(
        {name: cells[i :: len(names)] for i, name in enumerate(names)}, dtype=float
    )
    is_sound = table["value"].between(0, 1e6) & (table["end_s"] >= table["start_s"])
    if unread := unread + int((~is_sound).sum()):
        file.warnings.append(
            f"Records without a sound time, unit or value were left out: {unread}."
        )
    return table[is_sound], list(sources)


@lru_cache
def _factor(kind: int, unit: str) -> float:
    """Return the factor to kcal or beats a minute, or NaN if there is none. Apple's cal is the small one."""
    size = factor(unit, "beats/min" if kind == HEART else "kcal") or math.nan
    return size / 1000 if unit == "cal" else size


def _source(record: Element) -> Source:
    hardware = re.search(r"hardware:(\w+(,\d+)?)", record.get("device", ""))
    name = record.get("sourceName") or record.get("source", "")
    return Source(" ".join(name.split()), hardware[1] if hardware else "")


def _moment(stamp: str) -> datetime:
    """Return a record's time. The first exports wrote it as 20150409090000+0200."""
    moment = datetime.fromisoformat(
        re.sub(r"^(\d{8})(?=\d)", r"\1T", re.sub(" (?=[+-])", "", stamp))
    )
    if moment.tzinfo is None:
        raise ValueError
    return moment


def _elements(file: Export) -> Iterator[Element]:
    for block in _blocks(file):
        tags = [_TAG.match(block, start.start()) for start in _WANTED.finditer(block)]
        try:
            if not all(tags):
                raise file.fault("a record does not end")
            closed = (_NOT_XML.sub("", tag[0])[:-1].rstrip("/") + "/>" for tag in tags if tag)
            yield from elements(f"<block>{''.join(closed)}</block>", file.path, "Record")
        except InputError:  # whose line would be that in the block
            raise file.fault("a record of the XML is damaged") from None


def _blocks(file: Export) -> Iterator[str]:
    """Yield the export's text in blocks, each of which ends before a record begins."""
    limit, size, rest = limits.unpacked_limit(file.path.stat().st_size), 0, ""
    with _text(file) as text:
        while more := text.read(BLOCK_CHARACTERS):
            limits.refuse_larger(size := size + len(more), limit, file.path, "unpacked, the file")
            if "<!ENTITY" in (block := rest + more):
                raise file.fault("the XML declares entities, which no device writes")
            cut = block.rfind("<Record", -limits.MIB)
            cut = cut if cut >= 0 else max(len(block) - 100, 0)
            yield block[:cut]
            rest = block[cut:]
    if "</HealthData>" not in rest:
        raise file.fault("the XML is cut short")
    yield rest


@contextmanager
def _text(file: Export) -> Iterator[IO[str]]:
    if member := export_member(file):
        with file.archive() as archive, archive.open(member) as packed:
            yield io.TextIOWrapper(packed, "utf-8", "replace")
    else:
        with opened(file.path) as raw:
            yield io.TextIOWrapper(raw, head_encoding(file.head), "replace")  # type: ignore[type-var]

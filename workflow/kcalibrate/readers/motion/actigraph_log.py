"""The records of a gt3x file's log.bin: a second of samples each, and the events of idle sleep."""

import math
import re
import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kcalibrate.base import limits
from kcalibrate.base.arrays import Ints, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.storage.chunks import allocate, gather, groups, pieces, release
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.strays import without_strays

Steps = NDArray[np.int16]  # of the sensor's converter

_HEADER = struct.Struct("<BBIH")  # separator, type, second, size of the payload
_SEPARATOR = 0x1E
_PACKED_YXZ, _EVENT, _SHORTS_XYZ, _PACKED_XYZ = 0, 3, 26, 27
_PARAMETERS, _ACCEL_SCALE = 21, (0, 55)
_FELL_ASLEEP, _WOKE = 8, 9
_MOST_REPEATED_S = 60
_EVENT_LAG_S = 3  # sleep is logged a moment after the last samples


@dataclass(frozen=True)
class Log:
    """The sound records: where each payload is in `data`, its type, its second and its size."""

    data: NDArray[np.uint8]
    records: Ints

    def payloads(self, kind: int) -> Iterator[tuple[int, bytes]]:
        for at, _, second, size in self.records[:, self.records[1] == kind].T.tolist():
            yield second, self.data[at : at + size].tobytes()


def stated_scale(log: Log) -> float | None:
    """Return ACCEL_SCALE of the PARAMETERS record: a 24-bit fraction, times 2 to the highest byte."""
    for _, payload in log.payloads(_PARAMETERS):
        for space, name, value in struct.iter_unpack("<HHi", payload[: len(payload) // 8 * 8]):
            if (space, name) == _ACCEL_SCALE and 0 < value & 0xFFFFFF < 2**23:
                return math.ldexp(value & 0xFFFFFF, (value >> 24) - 23)
    return None


def read_samples(file: Export, log: Log, rate_hz: int) -> tuple[Ints, Steps, Mask]:
    """Return the seconds that have samples, the samples, and which seconds are idle sleep.

    A sleeping sensor stores nothing, and its last sample is repeated. Other holes stay holes.
    """
    sizes, (at, kind, second, size) = _sizes(rate_hz), log.records
    is_samples = np.isin(kind, list(sizes))
    whole = np.any([(kind == packing) & (size == sizes[packing]) for packing in sizes], axis=0)
    if short := np.count_nonzero(is_samples & ~whole & (size > 1)):
        file.warnings.append(f"Records that are not one second long were left out: {short}.")
    rows = np.flatnonzero(whole)
    rows = rows[without_strays(file, second[rows].astype(float), _MOST_REPEATED_S, "Records")][::-1]
    stored, latest = np.unique(second[rows], return_index=True)
    if len(rows) > len(stored):
        repeats = len(rows) - len(stored)
        file.warnings.append(f"The clock repeats {repeats} s; the later records were kept.")
    if not len(rows := rows[latest]):
        raise UnsupportedError("the file holds no raw acceleration")
    code = np.where((kind == _EVENT) & (size == 1), gather(log.data, at), 0)
    # A record of samples with one byte marks the connection to a computer.
    awake = np.unique(np.append(second[is_samples | (code == _WOKE)], second[-1]))
    spells = _sleep(second[code == _FELL_ASLEEP], stored, awake)
    limits.refuse_more_samples(rate_hz * (len(stored) + sum(b - a for a, b in spells)), file.path)
    seconds = np.unique(np.concatenate([stored, *(np.arange(a, b) for a, b in spells)]))
    source = np.searchsorted(stored, seconds, side="right") - 1
    idle = stored[source] != seconds
    steps = allocate((len(seconds) * rate_hz, 3), np.int16)
    for part in pieces(len(seconds), 600):
        records = rows[source[part]]
        samples = np.empty((len(records), rate_hz, 3), np.int16)
        for packing in set(kind[records].tolist()):
            alike = kind[records] == packing
            samples[alike] = _samples(log.data, at[records[alike]], packing, sizes[packing])
        samples[idle[part]] = samples[idle[part], -1:]
        steps[part.start * rate_hz : part.stop * rate_hz] = samples.reshape(-1, 3)
    return seconds, steps, idle


def unpack_12_bits(packed: NDArray[np.uint8]) -> Steps:
    """Return each row's bytes as samples of three signed numbers, the highest bit first."""
    count = packed.shape[1] * 2 // 9
    triples = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 3))).reshape(len(packed), -1, 3)
    first, middle, last = (triples[..., i].astype(np.uint16) for i in range(3))
    pairs = np.stack([first << 8 | middle, middle << 12 | last << 4], axis=-1)
    signed = pairs.view(np.int16).reshape(len(packed), -1) >> 4
    return signed[:, : 3 * count].reshape(len(packed), count, 3)


def _sizes(rate_hz: int) -> dict[int, int]:
    """Return the bytes in a second of samples, by the record's type."""
    packed_size = (9 * rate_hz + 1) // 2
    return {_PACKED_YXZ: packed_size, _PACKED_XYZ: packed_size, _SHORTS_XYZ: 6 * rate_hz}


def read_log(file: Export, data: NDArray[np.uint8], rate_hz: int) -> Log:
    headers = (
        re.escape(bytes([_SEPARATOR, kind])) + b".{4}" + re.escape(size.to_bytes(2, "little"))
        for kind, size in _sizes(rate_hz).items()
    )
    next_samples, padding = re.compile(b"|".join(headers), re.DOTALL), re.compile(b"\0+")
    log, fields = data.data, array("q")
    at = damaged = 0
    while at + _HEADER.size < len(log):
        separator, kind, second, size = _HEADER.unpack_from(log, at)
        end = at + _HEADER.size + size + 1
        if separator == _SEPARATOR and end <= len(log):
            fields.extend((at + _HEADER.size, kind, second, size))
            at = end
            if not len(fields) % 2**16:
                release()
        elif zeros := padding.match(log, at):
            at = zeros.end()
        else:
            damaged += 1
            at = resumed.start() if (resumed := next_samples.search(log, at + 1)) else len(log)
    if not fields:
        raise UnsupportedError("the file holds no raw acceleration")
    records = np.frombuffer(fields, np.int64).reshape(-1, 4)
    edges = np.column_stack([records[:, 0] - _HEADER.size, records[:, 0] + records[:, 3]])
    sound = np.empty(len(edges), bool)
    for batch in groups(edges[:, 0]):
        sums = np.bitwise_xor.reduceat(data[: edges[batch][-1, 1] + 1], edges[batch].ravel())[::2]
        sound[batch] = (sums ^ data[edges[batch, 1]]) == 0xFF
    if damaged := damaged + int(np.count_nonzero(~sound)):
        file.warnings.append(f"Damaged records were left out: {damaged}.")
    return Log(data, records[sound].T)


def _samples(log: NDArray[np.uint8], starts: Ints, kind: int, size: int) -> Steps:
    view = log.data
    payloads = b"".join([view[start : start + size] for start in starts.tolist()])
    if kind == _SHORTS_XYZ:
        return np.frombuffer(payloads, "<i2").reshape(len(starts), -1, 3)
    steps = unpack_12_bits(np.frombuffer(payloads, np.uint8).reshape(len(starts), size))
    return steps[..., [1, 0, 2]] if kind == _PACKED_YXZ else steps


def _sleep(asleep: Ints, stored: Ints, awake: Ints) -> list[tuple[int, int]]:
    """Return the spells from each falling asleep to the next sign of being awake, or the log's end."""
    asleep = asleep[(asleep >= stored[0]) & (asleep < awake[-1])]
    before = stored[np.searchsorted(stored, asleep, side="right") - 1]
    firsts = np.where(asleep - before <= _EVENT_LAG_S, before + 1, asleep)
    ends = awake[np.searchsorted(awake, asleep, side="right")]
    return list(zip(firsts.tolist(), ends.tolist(), strict=True))

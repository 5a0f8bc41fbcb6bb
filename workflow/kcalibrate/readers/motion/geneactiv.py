"""GENEActiv's bin: a text header, then pages of 300 samples in hexadecimal.

Each sample has 12 signed bits for each axis, then light and the button. The header's start and
number of pages are often wrong, so only the pages' own times count.

actfast 1.3 is not used: it takes a rate with a decimal comma for 1 Hz, fails on a name with an
umlaut or a note of two lines, and aborts Python if the header promises too many pages.
"""

import re
from datetime import datetime
from itertools import compress

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.readers.motion.geneactiv_pages import PER_PAGE, sample_times
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.labels import body_mass_kg
from kcalibrate.readers.vendors.strays import without_strays
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.tables.clock import utc_offset

_PAGE_MARK = b"Recorded Data"
_TIME = re.compile(rb"Page Time: *(\d{4})-(\d\d?)-(\d\d?) (\d\d?):(\d\d):(\d\d)[:.,](\d{3})")
_NUMBER = r"([+-]?\d{1,9}(?:[.,]\d+)?)"


def recognises(file: Export) -> bool:
    return file.opening.lstrip().startswith("Device Identity")


def read(file: Export) -> list[Recording]:
    head, *pages = file.data.split(_PAGE_MARK)
    header = head.decode("latin-1").replace("\0", "")
    if not pages:
        raise UnsupportedError("the file holds no acceleration")
    first_page = pages[0][:1000].decode("latin-1")
    rate_hz = _number(file, first_page + header, "Measurement Frequency")
    gains = np.array([_number(file, header, f"{axis} gain") for axis in "xyz"])
    offsets = np.array([_number(file, header, f"{axis} offset") for axis in "xyz"])
    if rate_hz <= 0 or not gains.all():
        raise file.fault("the Measurement Frequency or a gain is 0")
    sound = _sound_pages(file, pages)
    del pages
    acc_g = _steps(b"".join(samples for _, samples in sound)) * 100.0
    acc_g -= offsets
    acc_g /= gains
    zone = re.search("Time Zone:(.*)", header)
    return [
        Recording(
            sample_times(_starts_s(sound), rate_hz),
            {ACCELERATION: acc_g},
            sound[0][0],
            Sampling(rate_hz),
            utc_offset=utc_offset(zone[1]) if zone else None,
            # The converter saturates before the calibration moves its values.
            range_g=float(np.min((204_700 - np.abs(offsets)) / np.abs(gains))),
            mass_kg=body_mass_kg(line.split(":") for line in header.splitlines()),
        )
    ]


def _number(file: Export, header: str, name: str) -> float:
    match = re.search(rf"^{name}: *{_NUMBER}", header, re.MULTILINE | re.IGNORECASE)
    if not match:
        raise file.fault(f"the header gives no '{name}'")
    return float(match[1].replace(",", "."))


def _sound_pages(file: Export, pages: list[bytes]) -> list[tuple[datetime, bytes]]:
    sound = [page for page in map(_page, pages) if page]
    if damaged := len(pages) - len(sound):
        file.warnings.append(f"Damaged or incomplete pages were left out: {damaged}.")
    if not sound:
        raise UnsupportedError("the file has no complete page")
    return list(compress(sound, without_strays(file, _starts_s(sound), what="Pages")))


def _starts_s(pages: list[tuple[datetime, bytes]]) -> Floats:
    return np.array([(start - pages[0][0]).total_seconds() for start, _ in pages])


def _steps(samples: bytes) -> np.ndarray:
    """Return the converter's values for x, y and z."""
    words = np.frombuffer(samples, np.uint8).reshape(-1, 6)
    a, b, c, d, e = (words[:, i].astype(np.uint16) for i in range(5))
    return np.column_stack([a << 8 | b, b << 12 | c << 4, d << 8 | e]).view(np.int16) >> 4


def _page(page: bytes) -> tuple[datetime, bytes] | None:
    stamp = _TIME.search(page, 0, 400)
    try:
        samples = bytes.fromhex(page.rstrip(b"\0\r\n ").rpartition(b"\n")[2].decode())
        if stamp and len(samples) == 6 * PER_PAGE:
            year, month, day, hour, minute, second, ms = map(int, stamp.groups())
            return datetime(year, month, day, hour, minute, second, 1000 * ms), samples
    except ValueError:
        pass
    return None

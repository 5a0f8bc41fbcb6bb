"""A file's bytes and text, whatever its compression and encoding."""

import codecs
import gzip
import zlib
from pathlib import Path

from kcalibrate.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FALLBACK_ENCODING = "cp1252"


def read_bytes(path: Path) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    try:
        data = path.read_bytes()
    except OSError as fault:
        cause = f"the file cannot be read ({fault.strerror})"
        raise InputError(path, cause, "Check its path and permissions.") from None
    try:
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as fault:
        cause = f"the gzip file is damaged or cut short ({fault})"
        raise InputError(path, cause, "Copy or export it again.") from None


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its code page had to be assumed.

    A byte-order mark decides; then UTF-8; then the given encoding, or Windows-1252.
    """
    marked = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not marked and data[:200].count(0) > len(data[:200]) // 4:
        marked = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    for name in marked or ["utf-8", encoding or FALLBACK_ENCODING]:
        try:
            text = data.decode(name).rstrip("\x1a\0")
        except UnicodeError:
            continue
        if "\0" not in text:
            assumed = name == FALLBACK_ENCODING and not encoding
            return text.replace("\r\n", "\n").replace("\r", "\n"), assumed
    raise InputError(
        path,
        "this is not text in a known encoding",
        "Save it as CSV in UTF-8, or name its `encoding` in cohort.yaml.",
    )

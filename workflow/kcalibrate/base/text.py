"""A file's bytes and text, whatever its compression and encoding."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError, is_out_of_space

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FALLBACK_ENCODING = "cp1252"
HEAD_BYTES = 2**17


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    with opened(path) as file:
        size = path.stat().st_size
        limits.refuse_larger(size, limit, path)
        if not isinstance(file, gzip.GzipFile):
            return file.read()
        limit, data = min(limit, limits.unpacked_limit(size)), io.BytesIO()
        while data.write(file.read(4 * limits.MIB)):
            limits.refuse_larger(data.tell(), limit, path, "unpacked, the file")
        return data.getvalue()


def read_head(path: Path) -> bytes:
    """Enough of a file's beginning to tell what it is."""
    with opened(path) as file:
        limits.refuse_larger(path.stat().st_size, limits.FILE_BYTES, path)
        return file.read(HEAD_BYTES)


@contextmanager
def opened(path: Path) -> Iterator[io.BufferedIOBase]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(path, "this is not a file", "Give the path of one file.")
        with path.open("rb") as file:
            yield gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
    except (gzip.BadGzipFile, EOFError, zlib.error) as fault:
        cause = f"the gzip file is damaged or cut short ({fault})"
        raise InputError(path, cause, "Copy or export it again.") from None
    except OSError as fault:
        if is_out_of_space(fault):
            raise
        cause = f"the file cannot be read ({fault.strerror})"
        raise InputError(path, cause, "Check its path and permissions.") from None


def glimpse(head: bytes, encoding: str | None = None) -> str:
    """The text of a file's beginning, which may be binary or end within a character."""
    for name in _marked(head) or ["utf-8"]:
        with suppress(UnicodeError):
            return _plain_line_ends(codecs.getincrementaldecoder(name)().decode(head))
    return _plain_line_ends(head.decode(encoding or FALLBACK_ENCODING, "replace"))


def is_wide(head: bytes) -> bool:
    """Whether the text is UTF-16 or UTF-32."""
    return bool(set(_marked(head)) - {"utf-8-sig"})


def _marked(data: bytes) -> list[str]:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return [name]
    start = data[:200].rstrip(b"\0")
    if start.count(0) > len(start) // 4:
        return ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    return []


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unpadded(text: str) -> str:
    """Without the NUL bytes, or the mark of DOS, at its end."""
    end = len(text.rstrip("\r\n\x1a\0"))
    padding = re.search("[\x1a\0]", text[end:])
    return text[: end + padding.start()] if padding else text


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its code page had to be assumed.

    A byte-order mark decides; then UTF-8; then the given encoding, or Windows-1252.
    """
    for name in _marked(data) or ["utf-8", encoding or FALLBACK_ENCODING]:
        try:
            # A file that is cut short may end within a wide character.
            text = _unpadded(
                data[: len(data) // 2 * 2 if name.startswith("utf-16") else None].decode(name)
            )
        except UnicodeError:
            continue
        if "\0" not in text:
            assumed = name == FALLBACK_ENCODING and not encoding
            return _plain_line_ends(text), assumed
        if (at := text.index("\0")) and text.startswith("\0" * 8, at) and "\n" in text[:at]:
            line = text.count("\n", 0, at) + 1
            cause = "a part of the file is lost, and NUL bytes stand in its place"
            raise InputError(f"{path}, line {line}", cause, "Copy or export it again.")
    raise InputError(
        path,
        "this is not text in a known encoding",
        "Save it as CSV in UTF-8, or name its `encoding` in cohort.yaml.",
    )

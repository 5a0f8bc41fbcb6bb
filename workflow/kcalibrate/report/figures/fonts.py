"""Small copies of Matplotlib's fonts, for the PDF files.

Each PDF embeds the letters that it uses. Cutting them out of a font of 6,000 takes a fifth of a
figure's time, and out of one of 200 next to none.
"""

import hashlib
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib as mpl
from fontTools import subset
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.text import Text

_FILES = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")  # Matplotlib's default, which has these letters
_LETTERS = "".join(map(chr, [*range(32, 127), *range(160, 256)])) + "\n−–’“”…≤≥₂"
_SHAPING_TABLES = ["GDEF", "GPOS", "GSUB", "MATH"]  # slow to cut. The table `kern` stays.


def use_small_fonts(figure: Figure) -> None:
    """Set each text in the small copy of its font, unless it needs more than that has."""
    for text in figure.findobj(Text):
        font = text.get_fontproperties()
        is_plain = not text.get_parse_math() and all(it in _LETTERS for it in text.get_text())
        if is_plain and Path(file := findfont(font)).name in _FILES:
            small = font.copy()  # Matplotlib's caches hold the original
            small.set_file(_small_copy(file))
            text.set_fontproperties(small)


@cache
def _small_copy(font_file: str) -> Path:
    """Return the copy's path. It is made once, and kept in Matplotlib's folder for such files."""
    name = hashlib.sha256(Path(font_file).read_bytes() + _LETTERS.encode()).hexdigest()[:16]
    path = Path(mpl.get_cachedir(), f"kcalibrate-{name}.ttf")
    if path.exists():
        return path
    options = subset.Options(legacy_kern=True)
    options.drop_tables += ["FFTM", *_SHAPING_TABLES]
    cutter = subset.Subsetter(options)
    cutter.populate(text=_LETTERS)
    with (
        subset.load_font(font_file, options) as font,
        tempfile.TemporaryDirectory(dir=path.parent) as draft,
    ):
        cutter.subset(font)
        font.save(Path(draft, path.name))
        with suppress(FileExistsError):  # on Windows, if another process was quicker
            Path(draft, path.name).rename(path)
    return path

"""Sparing Matplotlib the work that it repeats while it saves a finished figure. No pixel changes.

Two of the names are not public. Should one go, figures only take longer.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from matplotlib.axis import Axis
from matplotlib.text import Text

_LAYOUT_TABLES = ("GSUB", "GPOS", "GDEF", "MATH", "kern")


@contextmanager
def without_repeated_work() -> Iterator[None]:
    from fontTools import subset

    with ExitStack() as undo:

        def wrap(owner: object, name: str, wrapper: Callable[[Any], Any]) -> None:
            if original := vars(owner).get(name):
                setattr(owner, name, wrapper(original))
                undo.callback(setattr, owner, name, original)

        wrap(Axis, "_update_ticks", lambda method: _remembering(method, _state_of_axis))
        wrap(Text, "_get_layout", lambda method: _remembering(method, _state_of_text))
        wrap(subset, "load_font", _loading_less)
        yield


def _remembering(method: Callable[..., Any], state_of: Callable[..., object]) -> Any:
    """Gives an artist's last answer again, for as long as its state is the same."""
    last: dict[object, tuple[object, Any]] = {}

    def remembered(artist: Any, *arguments: Any) -> Any:
        state = state_of(artist, *arguments)
        if artist not in last or last[artist][0] != state:
            last[artist] = state, method(artist, *arguments)
        return last[artist][1]

    return remembered


def _state_of_axis(axis: Axis, *_: object) -> object:
    """How many ticks there are depends on the axis's length."""
    return *axis.get_view_interval(), *axis.axes.bbox.size, axis.axes.figure.dpi


def _state_of_text(text: Text, renderer: object = None, *_: object) -> object:
    if text.get_wrap() or text.get_transform_rotates_text():  # these depend on where it lies
        return object()
    alignment = text.get_horizontalalignment(), text.get_verticalalignment()
    return text.get_text(), type(renderer), text.figure.dpi, text.get_rotation(), alignment


def _loading_less(load_font: Callable[..., Any]) -> Any:
    """A PDF places each letter itself, so it needs none of the tables that are slowest to read."""

    def load(*arguments: Any, **keys: Any) -> Any:
        font = load_font(*arguments, **keys)
        for table in _LAYOUT_TABLES:
            if table in font:
                del font[table]
        return font

    return load

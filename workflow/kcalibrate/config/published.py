"""A paper's published.yaml."""

from kcalibrate.base.settings import Settings


class Published(Settings):
    name: str
    citation: str
    caveat: str = ""
    """How to read the comparison."""
    values: dict[str, dict[str, tuple[float, str]]] = {}
    """By place in the paper, then by quantity: value and unit."""

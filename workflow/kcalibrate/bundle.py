"""Files that lie beside the package in a checkout, and inside it in a wheel."""

from pathlib import Path


def bundled(path: str) -> Path:
    """`path` is as in the checkout."""
    here = Path(__file__).parent
    return (here / "bundled" if (here / "bundled").is_dir() else here.parent.parent) / path

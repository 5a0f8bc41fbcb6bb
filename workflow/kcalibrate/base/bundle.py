"""Files that lie beside the package in a checkout, and inside it in a wheel."""

from pathlib import Path


def bundled(path: str) -> Path:
    """`path` is as in the checkout."""
    package = Path(__file__).parent.parent
    return (package / "bundled" if (package / "bundled").is_dir() else package.parent.parent) / path

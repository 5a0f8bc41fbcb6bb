"""Validate wearable estimates of energy expenditure against a criterion.

The functions that stay stable between releases are `snakefile`, `configfile` and those of
`kcalibrate.api`. The `__init__` files import nothing, so that each job loads only what it uses.
"""

__version__ = "0.2.0"


def snakefile() -> str:
    """Return the path of the workflow's Snakefile, for `include:` or `module:`."""
    from kcalibrate.base.bundle import bundled

    return str(bundled("workflow/Snakefile"))


def configfile(path: str) -> str:
    """Return `path`, for `configfile:`. A file that is not UTF-8 ends the call with a message."""
    from pathlib import Path

    from kcalibrate.base.ending import ending_on_a_fault
    from kcalibrate.base.yaml_file import refuse_unless_utf8

    with ending_on_a_fault():
        refuse_unless_utf8(Path(path))
    return path

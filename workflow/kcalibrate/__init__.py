"""Validate wearable estimates of energy expenditure against a criterion.

The functions that stay stable between releases are `snakefile` and those of
`kcalibrate.api`. Package
`__init__` files import nothing, so that the Snakefile and each job load only what they use.
"""

__version__ = "0.1.0"


def snakefile() -> str:
    """The path of the workflow's Snakefile, for `include:` or `module:`."""
    from kcalibrate.base.bundle import bundled

    return str(bundled("workflow/Snakefile"))

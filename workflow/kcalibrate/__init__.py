"""Validate wearable estimates of energy expenditure against a criterion.

The functions that stay stable between releases are those of `kcalibrate.api`. Package
`__init__` files import nothing, so that the Snakefile and each job load only what they use.
"""

__version__ = "0.1.0"

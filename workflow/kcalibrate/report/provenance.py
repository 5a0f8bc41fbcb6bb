"""provenance.json: all that is needed to run a study again."""

import platform
from importlib.metadata import version
from typing import Any

import kcalibrate
from kcalibrate.report.results import Results

RESULTS_FORMAT = 1
_PACKAGES = (
    *("snakemake", "numpy", "pandas", "pyarrow", "scipy"),
    *("statsmodels", "pingouin", "matplotlib", "scikit-learn"),
    *("python-calamine", "edfio", "fitdecode"),
)


def provenance(results: Results, library_sha256: str) -> dict[str, Any]:
    """Holds no date, so that the same input gives the same file."""
    inputs = results.tables["checksums"].drop_duplicates().sort_values("path")
    about = results.tables["about"].iloc[0].dropna()
    return {
        "format": RESULTS_FORMAT,
        "study": results.name,
        "simulated": results.simulated,
        "cohort": about.drop("simulated").to_dict(),
        "config": results.study.model_dump(mode="json"),
        "inputs": inputs.to_dict("records"),
        "versions": {
            "kcalibrate": kcalibrate.__version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _PACKAGES},
        },
        "library_sha256": library_sha256,
    }

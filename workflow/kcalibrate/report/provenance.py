"""provenance.json: all that is needed to run a study again."""

import platform
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import kcalibrate
from kcalibrate.agreement.results import Results

RESULTS_FORMAT = 1
_PACKAGES = (
    *("snakemake", "numpy", "pandas", "pyarrow", "scipy"),
    *("statsmodels", "pingouin", "matplotlib", "scikit-learn"),
    *("python-calamine", "charset-normalizer", "edfio", "fitdecode", "sleepecg"),
)


def provenance(results: Results, library_sha256: str) -> dict[str, Any]:
    """Return the content of provenance.json. It has no date, so equal input gives an equal file."""
    inputs = results.dataset.checksums.drop_duplicates().sort_values("path")
    about = asdict(results.dataset.about)
    return {
        "format": RESULTS_FORMAT,
        "study": results.name,
        "simulated": results.simulated,
        "cohort": {name: text for name, text in about.items() if isinstance(text, str)},
        "config": results.study.model_dump(mode="json"),
        "inputs": inputs.to_dict("records"),
        "versions": {
            "kcalibrate": kcalibrate.__version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _PACKAGES},
        },
        "library_sha256": library_sha256,
    }

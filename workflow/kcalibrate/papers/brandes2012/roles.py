"""Which of a study's models are the paper's."""

from pathlib import Path

from kcalibrate.agreement.results import Results
from kcalibrate.base.yaml_file import read_shipped_yaml
from kcalibrate.config.formula import parse_formula, renamed
from kcalibrate.quantities.columns import base_name

GROUPS = ("walking", "cycling", "stairs")
WHERE = {"walking": "in walking", "cycling": "in cycling", "stairs": "on stairs"}
METRIC = "bfen_g"
# The rows of Table 3. A model is named <group>_<row>.
ROWS = (
    *("kj_mass", "kj_sum", "kj", "kj_sex", "kj_by_sex", "kj_age", "kj_by_age"),
    *("per_kg", "per_kg_sex", "per_kg_by_sex", "per_kg_age", "per_kg_by_age"),
)


def acceleration(results: Results) -> str:
    """The feature that stands for acceleration in this study."""
    return results.study.substitute.get(METRIC, METRIC)


def comparable(results: Results) -> set[str]:
    """The models that ran with the paper's terms and criterion, whatever the acceleration."""
    same = set()
    preset = read_shipped_yaml(Path(__file__).with_name("preset.yaml"))
    for name, model in preset["models"].items():
        if name in results.models.index and "formula" in model:
            criterion, _, terms = model["formula"].rpartition("~")
            studied = results.study.models[name]
            paper_terms = parse_formula(renamed(terms, results.study.substitute))
            paper_unit = criterion.strip() or "aee_j_min_kg"
            same_unit = base_name(results.study.criterion_of(studied)) == paper_unit
            same_fit = studied.fit == model["fit"]
            if same_unit and same_fit and parse_formula(studied.formula or "1") == paper_terms:
                same.add(name)
    return same

"""How many clean simulated cohorts draw a flag, and how many lose data by one, at the demo's sizes."""

from concurrent.futures import ProcessPoolExecutor

from kcalibrate.api import InputError, analyse
from kcalibrate.papers.folders import paper_names

SEEDS = range(401, 421)
_OWN_DESIGN = {"criterion": "vo2_ml_min_kg", "models": {"m": {"formula": "enmo_mg + hr_bpm"}}}


def flags_of(paper: str | None, seed: int) -> list[tuple[bool, str]]:
    """Return each flag of one cohort, after whether it costs any data. A stop costs all."""
    study = {"paper": paper} if paper else _OWN_DESIGN
    try:
        tables = analyse({"cohort": "simulated", "simulation": {"seed": seed}, **study})
    except InputError as question:
        return [(True, f"seed {seed} stops: {question}")]
    return [
        (row.outcome == "left out", f"seed {seed}, {row.participant}, {row.outcome}: {row.text}")
        for row in tables["quality"].itertuples()
    ]


def main() -> None:
    with ProcessPoolExecutor() as pool:
        for paper in (None, *paper_names()):
            flagged = list(filter(None, pool.map(flags_of, [paper] * len(SEEDS), SEEDS)))
            losing = sum(any(costs for costs, _ in flags) for flags in flagged)
            counts = f"of {len(SEEDS)}, {len(flagged)} flagged and {losing} lose data"
            print(f"{paper or 'no paper'}: {counts}", flush=True)
            for flags in flagged:
                print(*(f"  {text}" for _, text in flags), sep="\n", flush=True)


if __name__ == "__main__":
    main()

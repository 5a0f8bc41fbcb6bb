"""How many clean simulated cohorts draw a flag, at the demo's sizes."""

from concurrent.futures import ProcessPoolExecutor

from kcalibrate.api import analyse
from kcalibrate.papers.folders import paper_names

SEEDS = range(401, 421)
_OWN_DESIGN = {"criterion": "vo2_ml_min_kg", "models": {"m": {"formula": "enmo_mg + hr_bpm"}}}


def flags_of(paper: str | None, seed: int) -> list[str]:
    study = {"paper": paper} if paper else _OWN_DESIGN
    tables = analyse({"cohort": "simulated", "simulation": {"seed": seed}, **study})
    return [f"seed {seed}, {row.participant}: {row.text}" for row in tables["quality"].itertuples()]


def main() -> None:
    with ProcessPoolExecutor() as pool:
        for paper in (None, *paper_names()):
            flagged = list(filter(None, pool.map(flags_of, [paper] * len(SEEDS), SEEDS)))
            print(f"{paper or 'no paper'}: {len(flagged)} of {len(SEEDS)}", flush=True)
            for flags in flagged:
                print(*(f"  {flag}" for flag in flags), sep="\n")


if __name__ == "__main__":
    main()

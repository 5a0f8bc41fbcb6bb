"""Running the workflow, and reading what its jobs cost."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


class Cost(NamedTuple):
    seconds: float
    job_mb: dict[str, int]  # the most of any job, by rule
    work_s: dict[str, float]  # inside the jobs, by rule


def snakemake(folder: Path, config: Mapping[str, object] | None = None, *options: str) -> Cost:
    command: list[str | Path] = [sys.executable, "-m", "snakemake", "--cores", "2", "--snakefile"]
    command += [ROOT / "Snakefile", "--directory", folder]
    if config:
        (folder / "config.json").write_text(json.dumps(config))
        command += ["--configfile", folder / "config.json"]
    command += options
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    cost = Cost(time.perf_counter() - began, {}, {})
    if done.returncode:
        sys.exit(done.stderr)
    for log in (folder / "logs").rglob("*.log"):
        rule = log.relative_to(folder).parts[1].removesuffix(".log")
        lines = re.findall(r"Done in ([0-9.]+) s, with at most (\d+) MB", log.read_text())
        mb = sum(int(mb) for _, mb in lines)  # a helper's line comes before the job's
        cost.job_mb[rule] = max(mb, cost.job_mb.get(rule, 0))
        cost.work_s[rule] = round(cost.work_s.get(rule, 0) + float(lines[-1][0]), 1)
    print(f"{folder.name}: {cost}", file=sys.stderr)
    return cost

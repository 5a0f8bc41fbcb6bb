"""`make bench`: each piece of work beside its peer, in one run. Fails if a target is missed."""

import os
import platform
import sys

from benchmarks import jackknife, mixed_models

BENCHMARKS = [mixed_models.run, jackknife.run]

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| Work | kcalibrate | Peer | Result | Target met |\n|---|---|---|---|---|")
met = True
for benchmark in BENCHMARKS:
    for line in benchmark():
        print("|", " | ".join([*line[:-1], "yes" if line.met else "NO"]), "|", flush=True)
        met &= line.met
sys.exit(not met)

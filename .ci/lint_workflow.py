"""`snakemake --lint`, with one exception.

The linter wants a conda environment or container on every rule. All rules here run the library
that the Snakefile itself imports, so they share its environment (requirements.lock or
environment.yml), and one for each rule could only drift from it.
"""

import re
import subprocess
import sys

EXCEPTION = "Specify a conda environment or container for each rule."

done = subprocess.run([sys.executable, "-m", "snakemake", "--lint"], capture_output=True, text=True)
output = done.stdout + done.stderr
lints = re.findall(r"^    \* (.*):$", output, re.MULTILINE)
if done.returncode and set(lints) != {EXCEPTION}:
    sys.exit(output)
print("snakemake --lint: nothing but the stated exception")

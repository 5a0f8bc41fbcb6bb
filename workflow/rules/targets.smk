# So that a result can be a target, or the input of another workflow's rule. Other jobs deliver it.
# These rules run nothing, and therefore Snakemake does not delete their outputs first.

import re

from kcalibrate.run.destinations import MINUTE_PARTS, STUDY_RESULTS, SUBFOLDERS

STUDIES = "|".join(map(re.escape, RUN.studies))
FOLDERS = (*SUBFOLDERS, MINUTE_PARTS)
FILES = [name for names in STUDY_RESULTS.values() for name in names if name not in FOLDERS]


rule result_file:
    input:
        work=delivering_job,
    output:
        file="results/{study}/{name}",
    wildcard_constraints:
        study=STUDIES,
        name="|".join(map(re.escape, FILES)),


rule result_folder:
    input:
        work=delivering_job,
    output:
        folder=directory("results/{study}/{name}"),
    wildcard_constraints:
        study=STUDIES,
        name="|".join(FOLDERS),


rule index_page:
    input:
        work=rules.write_index.output.index,
    output:
        page="results/index.html",

# The plan of the run, and what the rules look up in it.

import os
import sys
from pathlib import Path

import kcalibrate
from kcalibrate.base.bundle import bundled
from kcalibrate.base.ending import ending_on_a_fault
from kcalibrate.config.resolve import STUDY_NAME
from kcalibrate.run import demands, orders
from kcalibrate.run.destinations import SHOWN, STUDY_RESULTS, WORK, stage_of
from kcalibrate.run.plan import make_plan
from kcalibrate.run.step import DONE
from kcalibrate.run.steps import orders_of

# In a checkout, the Snakefile imports the library beside it. So must its jobs.
if bundled("workflow/kcalibrate").is_dir():
    paths = [str(bundled("workflow")), *os.getenv("PYTHONPATH", "").split(os.pathsep)]
    os.environ.update(PYTHONPATH=os.pathsep.join(dict.fromkeys(filter(None, paths))))

if "studies" not in config:

    configfile: kcalibrate.configfile(str(bundled("config/config.yaml")))


with ending_on_a_fault():
    if workflow.remote_exec and orders.has_orders():  # so that a cluster's node reads no sheet
        look_up = orders.take_order
    else:
        ORDERS = orders_of(make_plan(config, workflow.configfiles))
        orders.give_orders(ORDERS)
        look_up = ORDERS.__getitem__
    RUN = look_up(orders.OUTLINE)


envvars:
    orders.VARIABLE,


wildcard_constraints:
    study=STUDY_NAME,
    cohort=r"[a-z0-9_\-]+",
    batch=r"[0-9]+",


# kcalibrate/run/steps.py says what each job does and reads. A job is known by a step's folder.
JOB = "{params.python:q} -P -m kcalibrate.run.jobs {threads} {log:q} {output:q}"
JOB_AFTER_OTHERS = " ".join([JOB, "--after {params.earlier:q}"])
SIMULATED, DOWNLOADED = "simulated/{cohort}", "downloaded/{cohort}"
SIGNALS = "cohorts/{cohort}/{batch}"
FEATURES, DAYS = "studies/{study}/features/{batch}", "studies/{study}/days/{batch}"
TABLE, PREPARED = "studies/{study}/table", "studies/{study}/prepared"
FITS, AGREEMENT = "studies/{study}/fits", "studies/{study}/agreement"
REPORT, INDEX = "studies/{study}/report", "index"
# The rules and results that come before the report.
PARTS = ("simulate_cohort", "download_cohort", "ingest_recordings")
PARTS += ("compute_features", "collect_features", "fit_models", "measure_agreement")
PARTS += STUDY_RESULTS["table"] + STUDY_RESULTS["fits"] + STUDY_RESULTS["agreement"]


def python(wildcards, output):
    """Snakemake does not compare a param that takes `output` between runs."""
    return sys.executable


def done(folder):
    return f"{WORK}/{folder}{DONE}"


def order(folder, wildcards):
    return look_up(done(folder).format(**wildcards))


def taken_on(folder, wildcards):
    """The earlier jobs whose work a job does too: none, if the command names such a part of a study."""
    asked = workflow.dag_settings
    names = [*asked.targets, *asked.until, *asked.forcerun]
    names_a_part = asked.omit_from or any(Path(name).name.endswith(PARTS) for name in names)
    return [] if names_a_part else list(order(folder, wildcards).earlier)


def needs(folder):
    """A job's inputs. The first is ancient, and so starts nothing, for a job that is current."""

    def inputs(wildcards):
        own, earlier = order(folder, wildcards), taken_on(folder, wildcards)
        paths = [path for it in [*map(look_up, earlier), own] for path in it.inputs]
        paths = [path for path in dict.fromkeys(paths) if path not in earlier]
        return [STARTED if own.due else ancient(STARTED), *paths]

    return inputs


def delivering_job(wildcards):
    """The output of the job that delivers a study's result of this name."""
    stage = "report" if taken_on(REPORT, wildcards) else stage_of(wildcards.name)
    return done(f"studies/{wildcards.study}/{stage}")


def read_by(folder):
    return lambda wildcards: order(folder, wildcards).to_read


def cores_among(jobs):
    """A job's share of this computer. On a cluster it gets one core, unless `--set-threads` says."""

    def cores(wildcards):
        is_local = workflow.local_exec and not workflow.remote_exec  # on a node, both hold
        return demands.cores_each(workflow.cores, jobs) if is_local else 1

    return cores


CORES_OF_A_STUDY = cores_among(len(RUN.studies))
CORES_OF_A_BATCH = cores_among(RUN.batch_count)


def report_priority(wildcards):
    """The short reports are left for the end."""
    return 0.5 if wildcards.study in RUN.long_reports else 0


def in_report(name, caption):
    """An output that gets a copy of this result, for `snakemake --report`."""
    path = f"results/_work/studies/{{study}}/{SHOWN}/{name}"
    patterns = {"figures": ["{name}.png"], "tables": ["{name}.csv"]}.get(name, [])
    return report(
        directory(path) if patterns else path,
        caption=f"../report/{caption}.rst",
        category="{study}",
        subcategory=caption.capitalize(),
        patterns=patterns,
    )

# How Snakemake learns what to run again, whatever the files' dates, and without its own notes.
#
# The rule below is due whenever the plan finds a step outdated. Every other rule has its output as
# its first input: as a plain input for an outdated job, which therefore runs after it, and as an
# ancient one for a current job, which does not.

import atexit

from kcalibrate.base.ending import end_without_waiting
from kcalibrate.run import outdated
from kcalibrate.run.destinations import BEGUN
from kcalibrate.run.delivery import kept_folders, tell_what_was_kept
from kcalibrate.run.last_lines import lines_left, tell_new_lines

STARTED = ".snakemake/kcalibrate/started"  # not in results/, which a dry run leaves alone

with ending_on_a_fault():
    outdated.set_due(Path(STARTED), is_due=RUN.is_outdated)
    outdated.remove_if_dated_ahead(BEGUN)

# As the last line of the run, where it is seen. `onsuccess:` would not run in a module.
atexit.register(tell_what_was_kept, Path.cwd(), kept_folders())
atexit.register(
    tell_new_lines, lines_left(f"{WORK}/{REPORT.format(study=it)}" for it in RUN.studies)
)
end_without_waiting()


# It runs in a new folder, and with `--forceall`. Jobs take over no work from before that.
rule begin_afresh:
    output:
        begun=touch(BEGUN),


rule withdraw_outdated:
    input:
        folder=str(Path(STARTED).parent),
        begun=ancient(BEGUN),
    output:
        started=touch(STARTED),
    log:
        "logs/withdraw_outdated.log",
    localrule: True
    params:
        python=python,
    shell:
        "{params.python:q} -P -m kcalibrate.run.jobs.withdrawal {log:q}"

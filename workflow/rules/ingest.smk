rule simulate_cohort:
    input:
        start=start("simulate_cohort"),
    output:
        cohort=directory("results/_work/simulated/{cohort}"),
    log:
        "logs/simulate_cohort/{cohort}.log",
    priority: 7
    resources:
        **demands.for_signals(0),
    params:
        step=step("simulate_cohort"),
    script:
        "../scripts/simulate_cohort.py"


rule download_cohort:
    input:
        start=start("download_cohort"),
    output:
        cohort=directory("results/_work/downloaded/{cohort}"),
    log:
        "logs/download_cohort/{cohort}.log",
    priority: 7
    localrule: True
    params:
        step=step("download_cohort"),
    script:
        "../scripts/download_cohort.py"


# Reads a batch's files onto one time axis, for all studies on that cohort.
rule ingest_recordings:
    input:
        start=start("ingest_recordings"),
        files=cohort_files,
    output:
        signals=directory("results/_work/cohorts/{cohort}/{batch}"),
    log:
        "logs/ingest_recordings/{cohort}/{batch}.log",
    priority: 6
    threads: CORES_OF_A_BATCH
    resources:
        **demands.for_signals(5, lambda wildcards: cohort(wildcards).batches[wildcards.batch].files),
    params:
        step=step("ingest_recordings"),
    script:
        "../scripts/ingest_recordings.py"

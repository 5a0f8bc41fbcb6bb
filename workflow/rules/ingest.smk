rule download_cohort:
    output:
        cohort=directory("results/_downloaded/{cohort}"),
    log:
        "logs/download_cohort/{cohort}.log",
    priority: 6
    localrule: True
    params:
        source=lambda wildcards: cohort(wildcards).making,
        library=library_hash(),
    script:
        "../scripts/download_cohort.py"


rule ingest_recordings:
    input:
        lambda wildcards: batch(wildcards).files,
    output:
        signals=directory("results/_work/cohorts/{cohort}/{batch}"),
    log:
        "logs/ingest_recordings/{cohort}/{batch}.log",
    priority: 5
    resources:
        **demands.for_signals(5),
    params:
        cohort=lambda wildcards: cohort(wildcards).path,
        participants=lambda wildcards: batch(wildcards).participants,
        state=lambda wildcards: batch(wildcards).recordings_state,
        library=library_hash(),
    script:
        "../scripts/ingest_recordings.py"

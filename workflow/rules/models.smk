# A daily study in several batches fits its models first, and then applies them batch by batch.
rule prepare_days:
    input:
        needs(PREPARED),
    output:
        done=done(PREPARED),
    log:
        "logs/prepare_days/{study}.log",
    priority: 2
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(read_by(PREPARED), 2),
    params:
        python=python,
    shell:
        JOB


rule estimate_days:
    input:
        needs(DAYS),
    output:
        done=done(DAYS),
    log:
        "logs/estimate_days/{study}/{batch}.log",
    priority: 2
    resources:
        **demands.for_minutes(read_by(DAYS)),
    params:
        python=python,
    shell:
        JOB


rule fit_models:
    input:
        needs(FITS),
    output:
        done=done(FITS),
    log:
        "logs/fit_models/{study}.log",
    priority: 2
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(read_by(FITS), 2.2),
    params:
        python=python,
    shell:
        JOB

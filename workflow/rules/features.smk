# Cuts a batch's bouts into windows and epochs, and measures them.
rule compute_features:
    input:
        needs(FEATURES),
    output:
        done=done(FEATURES),
    log:
        "logs/compute_features/{study}/{batch}.log",
    priority: 4
    threads: CORES_OF_A_BATCH
    resources:
        **demands.for_signals(read_by(FEATURES), 11),
    params:
        python=python,
    shell:
        JOB


# Gathers the batches, or reads a table, and chooses the epochs that stay.
rule collect_features:
    input:
        needs(TABLE),
    output:
        done=done(TABLE),
    log:
        "logs/collect_features/{study}.log",
    priority: 3
    resources:
        **demands.for_tables(read_by(TABLE), 0.02),
    params:
        python=python,
    shell:
        JOB

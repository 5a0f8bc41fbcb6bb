rule compute_features:
    input:
        start=start("compute_features"),
        signals=signals_of_batch,
        windows=rules.cut_windows.output.windows,
    output:
        features=directory("results/_work/studies/{study}/features/{batch}"),
    log:
        "logs/compute_features/{study}/{batch}.log",
    priority: 4
    threads: CORES_OF_A_BATCH
    resources:
        **demands.for_signals(10),
    params:
        step=step("compute_features"),
    script:
        "../scripts/compute_features.py"


# Gathers the batches, or reads a ready table, and chooses the epochs that stay.
rule collect_features:
    input:
        start=start("collect_features"),
        cohort=cohort_files,
        ingested=of_each_batch(rules.ingest_recordings.output.signals),
        features=of_each_batch(rules.compute_features.output.features),
    output:
        table=directory("results/_work/studies/{study}/table"),
    log:
        "logs/collect_features/{study}.log",
    priority: 3
    resources:
        **demands.for_tables(0.02),
    params:
        step=step("collect_features"),
    script:
        "../scripts/collect_features.py"

# A daily study in several batches fits its models first, and then applies them batch by batch.
rule prepare_days:
    input:
        start=start("prepare_days"),
        table=rules.collect_features.output.table,
    output:
        prepared=directory("results/_work/studies/{study}/prepared"),
    log:
        "logs/prepare_days/{study}.log",
    priority: 2
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(2),
    params:
        step=step("prepare_days"),
    script:
        "../scripts/prepare_days.py"


rule estimate_days:
    input:
        start=start("estimate_days"),
        prepared=rules.prepare_days.output.prepared,
        features=rules.compute_features.output.features,
    output:
        days=directory("results/_work/studies/{study}/days/{batch}"),
    log:
        "logs/estimate_days/{study}/{batch}.log",
    priority: 2
    resources:
        **demands.for_minutes(),
    params:
        step=step("estimate_days"),
    script:
        "../scripts/estimate_days.py"


rule fit_models:
    input:
        start=start("fit_models"),
        table=rules.collect_features.output.table,
        prepared=preparation,
        days=day_batches,
    output:
        fits=directory("results/_work/studies/{study}/fits"),
        daily=directory("results/_work/studies/{study}/daily"),
        coefficients=in_report("coefficients.csv", "results"),
        exclusions=in_report("exclusions.csv", "results"),
        quality=in_report("quality.csv", "results"),
    log:
        "logs/fit_models/{study}.log",
    priority: 2
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(2),
    params:
        step=step("fit_models"),
    script:
        "../scripts/fit_models.py"

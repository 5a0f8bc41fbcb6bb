rule measure_agreement:
    input:
        start=start("measure_agreement"),
        table=rules.collect_features.output.table,
        fits=rules.fit_models.output.fits,
    output:
        statistics=directory("results/_work/studies/{study}/agreement"),
        agreement=in_report("agreement.csv", "results"),
    log:
        "logs/measure_agreement/{study}.log",
    priority: 1
    resources:
        **demands.for_tables(0.2),
    params:
        step=step("measure_agreement"),
    script:
        "../scripts/measure_agreement.py"

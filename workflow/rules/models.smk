rule fit_models:
    input:
        rerun_unless_current("fit_models"),
        table=rules.collect_features.output.table,
    output:
        fits=directory("results/_work/studies/{study}/fits"),
        daily=directory("results/_work/studies/{study}/daily"),
        coefficients=in_report("coefficients.csv", "results"),
        exclusions=in_report("exclusions.csv", "results"),
        quality=in_report("quality.csv", "results"),
    log:
        "logs/fit_models/{study}.log",
    priority: 2
    resources:
        **demands.for_tables(2),
    params:
        settings=settings_for(stages.ModelSettings),
        paper_state=paper_state(lambda paper: paper.models),
        place=place_in_config,
        library=library_hash(),
    script:
        "../scripts/fit_models.py"

rule fit_models:
    input:
        table=rules.collect_features.output.table,
    output:
        fits=directory("results/_work/studies/{study}/fits"),
        daily=directory("results/_work/studies/{study}/daily"),
        models="results/{study}/models.csv",
        coefficients=in_report("results/{study}/coefficients.csv", "results"),
        steps="results/{study}/steps.csv",
        predictions="results/{study}/predictions.csv",
        minutes="results/{study}/minutes.csv",
        days="results/{study}/days.csv",
        free_living="results/{study}/free_living.csv",
        participants="results/{study}/participants.csv",
        exclusions=in_report("results/{study}/exclusions.csv", "results"),
        quality=in_report("results/{study}/quality.csv", "results"),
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

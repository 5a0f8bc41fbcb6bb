rule measure_agreement:
    input:
        fits=rules.fit_models.output.fits,
    output:
        statistics=directory("results/_work/studies/{study}/agreement"),
        agreement=in_report("results/{study}/agreement.csv", "results"),
        comparisons="results/{study}/comparisons.csv",
        standings="results/{study}/standings.csv",
        limits="results/{study}/limits_by_intensity.csv",
        subgroups="results/{study}/subgroups.csv",
        classes="results/{study}/classes.csv",
        individual="results/{study}/individual.csv",
        without_flagged="results/{study}/without_flagged.csv",
    log:
        "logs/measure_agreement/{study}.log",
    priority: 1
    resources:
        **demands.for_tables(0.2),
    params:
        settings=lambda wildcards: PLAN.studies[wildcards.study].agreement.model_dump_json(),
        rank_equations=lambda wildcards: PLAN.studies[wildcards.study].rank_equations,
        library=library_hash(),
    script:
        "../scripts/measure_agreement.py"

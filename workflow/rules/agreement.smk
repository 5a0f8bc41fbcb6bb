rule measure_agreement:
    input:
        fits=rules.fit_models.output.fits,
    output:
        statistics=directory("results/_work/studies/{study}/agreement"),
        agreement=in_report("results/{study}/agreement.csv", "results"),
        individual="results/{study}/individual.csv",
    log:
        "logs/measure_agreement/{study}.log",
    params:
        settings=lambda wildcards: PLAN.studies[wildcards.study].agreement.model_dump_json(),
        library=library_hash(),
    script:
        "../scripts/measure_agreement.py"

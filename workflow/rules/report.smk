rule write_report:
    input:
        table=rules.collect_features.output.table,
        fits=rules.fit_models.output.fits,
        daily=rules.fit_models.output.daily,
        statistics=rules.measure_agreement.output.statistics,
    output:
        page=in_report("results/{study}/report.html", "results"),
        tables=in_report("results/{study}/tables", "tables"),
        figures=in_report("results/{study}/figures", "figures"),
        manuscript=directory("results/{study}/manuscript"),
        equations=directory("results/{study}/equations"),
        versus="results/{study}/versus_published.csv",
        notes="results/{study}/notes.csv",
        provenance="results/{study}/provenance.json",
        entry="results/_work/studies/{study}/entry.json",
    log:
        "logs/write_report/{study}.log",
    priority: report_priority
    resources:
        **demands.for_tables(0.2),
    params:
        study=lambda wildcards: PLAN.studies[wildcards.study].model_dump_json(),
        paper_state=paper_state(lambda paper: True),
        library=library_hash(),
    script:
        "../scripts/write_report.py"


rule write_index:
    input:
        entries=expand(rules.write_report.output.entry, study=PLAN.studies),
    output:
        page="results/index.html",
    log:
        "logs/write_index.log",
    localrule: True
    params:
        library=library_hash(),
    script:
        "../scripts/write_index.py"

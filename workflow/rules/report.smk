rule write_report:
    input:
        start=start("write_report"),
        table=rules.collect_features.output.table,
        fits=rules.fit_models.output.fits,
        daily=rules.fit_models.output.daily,
        statistics=rules.measure_agreement.output.statistics,
    output:
        report=directory("results/_work/studies/{study}/report"),
        page=in_report("report.html", "results"),
        tables=in_report("tables", "tables"),
        figures=in_report("figures", "figures"),
    log:
        "logs/write_report/{study}.log",
    priority: report_priority
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(0.2),
    params:
        step=step("write_report"),
    script:
        "../scripts/write_report.py"


rule write_index:
    input:
        start=start("write_index"),
        reports=expand(rules.write_report.output.report, study=PLAN.studies),
    output:
        index=directory("results/_work/index"),
    log:
        "logs/write_index.log",
    localrule: True
    params:
        step=step("write_index"),
    script:
        "../scripts/write_index.py"

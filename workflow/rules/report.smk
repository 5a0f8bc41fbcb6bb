# Makes the tables and figures, and then the pages and the manuscript. An edit of words draws nothing.
# For a small study it also does the work of the rules from `compute_features` on.
rule write_report:
    input:
        needs(REPORT),
    output:
        done=done(REPORT),
        coefficients=in_report("coefficients.csv", "results"),
        exclusions=in_report("exclusions.csv", "results"),
        quality=in_report("quality.csv", "results"),
        agreement=in_report("agreement.csv", "results"),
        page=in_report("report.html", "results"),
        tables=in_report("tables", "tables"),
        figures=in_report("figures", "figures"),
    log:
        "logs/write_report/{study}.log",
    priority: report_priority
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(read_by(REPORT), 0.2),
    params:
        python=python,
        earlier=lambda wildcards, output: taken_on(REPORT, wildcards),
    shell:
        JOB_AFTER_OTHERS


rule write_index:
    input:
        needs(INDEX),
    output:
        index=done(INDEX),
    log:
        "logs/write_index.log",
    localrule: True
    params:
        python=python,
    shell:
        JOB

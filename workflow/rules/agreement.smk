rule measure_agreement:
    input:
        needs(AGREEMENT),
    output:
        done=done(AGREEMENT),
    log:
        "logs/measure_agreement/{study}.log",
    priority: 1
    threads: CORES_OF_A_STUDY
    resources:
        **demands.for_tables(read_by(AGREEMENT), 0.2),
    params:
        python=python,
    shell:
        JOB

rule simulate_cohort:
    input:
        rerun_unless_current("simulate_cohort"),
    output:
        cohort=directory("results/_work/simulated/{cohort}"),
    log:
        "logs/simulate_cohort/{cohort}.log",
    priority: 6
    resources:
        **demands.for_signals(0),
    params:
        simulation=lambda wildcards: cohort(wildcards).making,
        state=lambda wildcards: cohort(wildcards).state,
        library=library_hash(),
    script:
        "../scripts/simulate_cohort.py"

rule cut_windows:
    input:
        signals=signals,
    output:
        windows=directory("results/_work/studies/{study}/windows/{batch}"),
    log:
        "logs/cut_windows/{study}/{batch}.log",
    resources:
        **demands.for_signals(1),
    params:
        cohort=lambda wildcards: cohort(wildcards).path,
        participants=lambda wildcards: batch(wildcards).participants,
        state=lambda wildcards: batch(wildcards).bouts_state,
        settings=settings_for(stages.WindowSettings),
        library=library_hash(),
    script:
        "../scripts/cut_windows.py"

# Places a batch's bouts on the time axis, and cuts them into windows and epochs.
rule cut_windows:
    input:
        start=start("cut_windows"),
        signals=signals_of_batch,
    output:
        windows=directory("results/_work/studies/{study}/windows/{batch}"),
    log:
        "logs/cut_windows/{study}/{batch}.log",
    priority: 5
    resources:
        **demands.for_signals(1),
    params:
        step=step("cut_windows"),
    script:
        "../scripts/cut_windows.py"


# Writes bouts.csv.
rule list_bouts:
    input:
        start=start("list_bouts"),
        windows=of_each_batch(rules.cut_windows.output.windows),
    output:
        bouts=directory("results/_work/studies/{study}/bouts"),
    log:
        "logs/list_bouts/{study}.log",
    resources:
        **demands.for_tables(0.02),
    params:
        step=step("list_bouts"),
    script:
        "../scripts/list_bouts.py"

# Places a batch's bouts on the time axis, and cuts them into windows and epochs. These are the
# rows of bouts.csv, which `collect_features` puts together.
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

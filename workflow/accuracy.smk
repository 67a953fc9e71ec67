rule estimate_accuracy:
    """Stage 1: each test's accuracy, with pooling, comparisons and precision."""
    input:
        rules.load_evidence.output.database,
    output:
        database=BATCH + "/accuracy.duckdb",
        fits=BATCH + "/accuracy.fits",
    params:
        step="accuracy",
    log:
        log_of("accuracy"),
    resources:
        mem_mb=4000,
        runtime=60,
    shell:
        COMMAND

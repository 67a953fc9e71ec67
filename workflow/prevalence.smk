rule estimate_prevalence:
    """Stage 2: prevalence and predictive values."""
    input:
        rules.load_evidence.output.database,
        fits_before("prevalence"),
    output:
        database=BATCH + "/prevalence.duckdb",
        fits=BATCH + "/prevalence.fits",
    params:
        step="prevalence",
    log:
        log_of("prevalence"),
    resources:
        mem_mb=4000,
        runtime=60,
    shell:
        COMMAND

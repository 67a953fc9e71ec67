rule count_missed_cases:
    """Stage 3: the cases that each programme missed."""
    input:
        rules.load_evidence.output.database,
        fits_before("missed_cases"),
    output:
        database=BATCH + "/missed_cases.duckdb",
        fits=BATCH + "/missed_cases.fits",
    params:
        step="missed_cases",
    log:
        log_of("missed_cases"),
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        COMMAND

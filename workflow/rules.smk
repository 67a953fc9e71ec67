rule optimise_rules:
    """Stage 4: every strategy, and the regions in which each is best."""
    input:
        rules.load_evidence.output.database,
        fits_before("rules"),
    output:
        database=BATCH + "/rules.duckdb",
        fits=BATCH + "/rules.fits",
    params:
        step="rules",
    log:
        log_of("rules"),
    resources:
        mem_mb=4000,
        runtime=120,
    shell:
        COMMAND

rule rank_strategies:
    """Stage 5: the strategies ranked by total loss, and how sure that ranking is."""
    input:
        rules.load_evidence.output.database,
        fits_before("ranking"),
    output:
        database=BATCH + "/ranking.duckdb",
        fits=BATCH + "/ranking.fits",
    params:
        step="ranking",
    log:
        log_of("ranking"),
    resources:
        mem_mb=4000,
        runtime=60,
    shell:
        COMMAND

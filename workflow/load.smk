rule load_evidence:
    """Read the raw tables, validate them with pandera, and load their counts into DuckDB."""
    input:
        BATCH + "/files.json",
    output:
        database=BATCH + "/load.duckdb",
    params:
        step="load",
    log:
        log_of("load"),
    resources:
        mem_mb=3000,
        runtime=60,
    shell:
        COMMAND

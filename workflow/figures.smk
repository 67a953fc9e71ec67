rule draw_figures:
    """Draw the figures from the result tables."""
    input:
        DATABASES,
    output:
        database=BATCH + "/figures.duckdb",
    params:
        step="figures",
    log:
        log_of("figures"),
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        COMMAND

DATABASES = [
    rules.load_evidence.output.database,
    rules.estimate_accuracy.output.database,
    rules.estimate_prevalence.output.database,
    rules.count_missed_cases.output.database,
    rules.optimise_rules.output.database,
    rules.rank_strategies.output.database,
]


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

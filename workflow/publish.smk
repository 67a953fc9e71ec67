rule publish:
    """Gather the batches and the unchanged datasets into results/vNNNN, whole or not at all."""
    localrule: True
    input:
        str(PLAN.file),
        expand(DATABASES, batch=PLAN.batches),
        expand(rules.draw_figures.output, batch=PLAN.batches if PLAN.settings["figures"] else []),
    output:
        str(PLAN.outcome),
    params:
        step="publish",
    log:
        f"{LOGS}/publish-all.log",
    resources:
        mem_mb=4000,
        runtime=60,
    shell:
        COMMAND + outcome_command()

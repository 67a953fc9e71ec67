"""The jobs that the Snakemake rules run, and the plan that decides which are needed."""

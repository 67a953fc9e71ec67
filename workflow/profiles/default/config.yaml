# The workflow takes a lock of its own, which a killed run cannot leave behind, and goes by content, not by
# Snakemake's records of earlier runs.
nolock: true
rerun-incomplete: true
drop-metadata: true
scheduler: greedy

# Used by `screening run -- --executor slurm`. Each rule declares its memory and time. Add your site's partition
# or account on the command line: --default-resources slurm_partition=NAME slurm_account=NAME
executor: slurm
jobs: 100
latency-wait: 60
slurm-status-command: squeue    # works with or without accounting

# As in the default profile.
nolock: true
rerun-incomplete: true
drop-metadata: true
scheduler: greedy

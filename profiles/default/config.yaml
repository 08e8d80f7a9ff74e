# Snakemake applies this profile to every run of the workflow.
force-use-threads: true  # each step starts a process of its own, so it needs no second Snakemake
nolock: true             # the workflow takes a lock that a killed run cannot leave behind
rerun-incomplete: true   # go on after a kill
rerun-triggers: mtime    # cache keys say what changed, with or without .snakemake/
scheduler: greedy        # every job takes one core, so there is nothing to optimise

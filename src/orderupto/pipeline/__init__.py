"""What stands between Snakemake and the library: the plan of a run, its stamps and its jobs."""

"""What stands between Snakemake and the library: the plan of a run, its cache keys and its jobs."""

# sweeps -> Parquet -> figures and comparison -> report. Run with: snakemake --cores all


report: "workflow/report.rst"


include: "workflow/rules/sweeps.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        [PATHS.sweep(name) for name in PLAN.own_sweeps],
        [PATHS.quick_look(name) for name in PLAN.own_sweeps],
        [*rules.compare.output, *rules.report.output, PATHS.verified] if PLAN.papers else [],
        PLAN.figures(),

COMPARES_POLICIES = any(paper.policy_costs for paper in PLAN.papers.values())


rule compare:
    input:
        PLAN.key_file("compare"),
        [PATHS.checks(paper) for paper in PLAN.papers],
    output:
        PATHS.comparison("parquet"),
        report(PATHS.comparison("csv"), caption="../comparison.rst", category="Comparison"),
    log:
        PATHS.log("compare"),
    run:
        RUN.step("report.compare", log=log, threads=threads)


rule report:
    input:
        PLAN.key_file("report"),
        [PATHS.checks(paper) for paper in PLAN.papers],
        PLAN.figures(),
    output:
        report(PATHS.report("html"), caption="../comparison.rst", category="Comparison"),
        PATHS.report("md"),
        PATHS.summary,
        PLAN.figure_files("summary", "optima") if COMPARES_POLICIES else [],
    log:
        PATHS.log("report"),
    run:
        RUN.step("report.report", log=log, threads=threads)


# A rule of its own, because Snakemake deletes the outputs of a job that fails.
rule verify:
    input:
        rules.compare.output,
        rules.report.output,
    output:
        PATHS.verified,
    log:
        PATHS.log("verify"),
    run:
        RUN.step("verdict.verify", log=log, threads=threads)

COMPARES_POLICIES = any(paper.policy_costs for paper in PLAN.papers.values())


rule compare:
    """Gather the checks of all papers in one table."""
    input:
        key=PLAN.key_file("compare"),
        checks=[PATHS.checks(paper) for paper in PLAN.papers],
    output:
        PATHS.comparison("parquet"),
        report(PATHS.comparison("csv"), caption="../comparison.rst", category="Comparison"),
    log:
        PATHS.log("compare"),
    run:
        RUN.step("report.compare", log=log[0], threads=threads)


rule report:
    """Write the report, with every check and figure."""
    input:
        key=PLAN.key_file("report"),
        checks=[PATHS.checks(paper) for paper in PLAN.papers],
        figures=PLAN.figures(),
    output:
        report(PATHS.report("html"), caption="../comparison.rst", category="Comparison"),
        PATHS.report("md"),
        PATHS.summary,
        PLAN.figure_files("summary", "optima") if COMPARES_POLICIES else [],
    log:
        PATHS.log("report"),
    run:
        RUN.step("report.report", log=log[0], threads=threads)


rule verify:
    """Fail on a mismatch. This stands apart because a failed job loses its outputs."""
    input:
        rules.compare.output,
        rules.report.output,
    output:
        PATHS.verified,
    log:
        PATHS.log("verify"),
    run:
        RUN.step("report.verify", log=log[0], threads=threads)

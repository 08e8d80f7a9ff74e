rule infer:
    """Infer the inputs that a paper does not print."""
    input:
        key=lambda wildcards: PLAN.key_file("infer", wildcards.paper),
    output:
        PATHS.inferred("{paper}"),
    log:
        PATHS.log("infer/{paper}"),
    run:
        RUN.step("papers.infer", wildcards.paper, log=log[0], threads=threads)


rule checks:
    """Check a paper's numbers, equations and claims against its sweeps."""
    input:
        key=lambda wildcards: PLAN.key_file("checks", wildcards.paper),
        tables=lambda wildcards: PLAN.tables(wildcards.paper),
    output:
        PATHS.checks("{paper}"),
    log:
        PATHS.log("checks/{paper}"),
    run:
        RUN.step("papers.checks", wildcards.paper, log=log[0], threads=threads)


# Outputs cannot depend on a wildcard, so each paper that has figures gets a rule of its own.
for name, paper in PLAN.papers.items():
    if paper.figures:

        rule:
            name:
                f"figures_{name}".replace("-", "_")
            input:
                key=PLAN.key_file("figures", name),
                tables=PLAN.tables(name),
            output:
                [
                    report(
                        PATHS.figure(name, figure.name, "png"),
                        caption=str(PATHS.caption(name, figure.name).absolute()),
                        category="Figures" if PLAN.own_paper else paper.label,
                        labels={"Figure": figure.name if PLAN.own_paper else figure.label},
                    )
                    for figure in paper.figures
                ],
                [
                    path
                    for figure in paper.figures
                    for path in PLAN.figure_files(name, figure.name)[1:]
                ],
            log:
                PATHS.log(f"figures/{name}"),
            params:
                paper=name,
            run:
                RUN.step("papers.figures", params.paper, log=log[0], threads=threads)

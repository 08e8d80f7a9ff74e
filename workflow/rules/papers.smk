rule infer:
    input:
        lambda wildcards: PLAN.key_file("infer", wildcards.paper),
    output:
        PATHS.inferred("{paper}"),
    log:
        PATHS.log("infer/{paper}"),
    shell:
        "{JOB} {log:q} papers.infer {wildcards.paper:q}"


rule checks:
    input:
        lambda wildcards: PLAN.key_file("checks", wildcards.paper),
        lambda wildcards: PLAN.tables(wildcards.paper),
    output:
        PATHS.checks("{paper}"),
    log:
        PATHS.log("checks/{paper}"),
    shell:
        "{JOB} {log:q} papers.checks {wildcards.paper:q}"


# Outputs cannot depend on a wildcard, so each paper that has figures gets a rule of its own.
for name, paper in PLAN.papers.items():
    if paper.figures:

        rule:
            name:
                f"figures_{name}".replace("-", "_")
            input:
                PLAN.key_file("figures", name),
                PLAN.tables(name),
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
            shell:
                "{JOB} {log:q} papers.figures {params.paper:q}"

# The rules of a sweep. Another Snakefile can use them as a `module`: see docs/sweeps.md.
import re


include: "common.smk"


wildcard_constraints:
    sweep="|".join(map(re.escape, PLAN.sweeps)) or "[^/]+",


rule sweep_chunk:
    """Compute a range of points. In place of a key, the path holds the sweep's hash."""
    output:
        temp(PATHS.chunk("{sweep}", "{version}", "{index}")),
    log:
        PATHS.log("chunks/{sweep}/{version}-{index}"),
    resources:
        mem_mb=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.mem_mb,
        runtime=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.runtime,
    run:
        RUN.step("sweeps.chunk", *wildcards, *output, log=log[0], threads=threads)


rule sweep:
    """Merge the chunks into a table, or compute the whole of a sweep that has none."""
    input:
        key=lambda wildcards: PLAN.key_file("sweep", wildcards.sweep),
        chunks=lambda wildcards: PLAN.chunks(wildcards.sweep),
    output:
        PATHS.sweep("{sweep}"),
    log:
        PATHS.log("sweep/{sweep}"),
    resources:
        mem_mb=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.mem_mb,
        runtime=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.runtime,
    run:
        RUN.step("sweeps.table", wildcards.sweep, *output, log=log[0], threads=threads)


rule quick_look:
    """Draw the outputs of a table against the input that varies most."""
    input:
        table=PATHS.sweep("{sweep}"),
        key=lambda wildcards: PLAN.key_file("quick_look", wildcards.sweep),
    output:
        report(PATHS.quick_look("{sweep}"), caption="../quick_look.rst", category="Sweeps"),
    log:
        PATHS.log("quick_look/{sweep}"),
    run:
        RUN.step("sweeps.quick_look", input[0], *output, log=log[0], threads=threads)

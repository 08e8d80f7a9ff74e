# The rules of a sweep. Another Snakefile can use them as a `module`: see docs/sweeps.md.
import re


include: "common.smk"


wildcard_constraints:
    sweep="|".join(map(re.escape, PLAN.sweeps)) or "[^/]+",


# A chunk needs no cache key, because its path holds the sweep's hash and chunk size.
rule sweep_chunk:
    output:
        temp(PATHS.chunk("{sweep}", "{version}", "{index}")),
    log:
        PATHS.log("chunks/{sweep}/{version}-{index}"),
    resources:
        mem_mb=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.mem_mb,
        runtime=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.runtime,
    run:
        RUN.step("sweeps.chunk", *wildcards, log=log, threads=threads)


rule sweep:
    input:
        lambda wildcards: PLAN.key_file("sweep", wildcards.sweep),
        lambda wildcards: PLAN.chunks(wildcards.sweep),
    output:
        PATHS.sweep("{sweep}"),
    log:
        PATHS.log("sweep/{sweep}"),
    resources:
        mem_mb=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.mem_mb,
        runtime=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.runtime,
    run:
        RUN.step("sweeps.table", wildcards.sweep, log=log, threads=threads)


rule quick_look:
    input:
        lambda wildcards: PLAN.key_file("quick_look", wildcards.sweep),
        PATHS.sweep("{sweep}"),
    output:
        report(PATHS.quick_look("{sweep}"), caption="../quick_look.rst", category="Sweeps"),
    log:
        PATHS.log("quick_look/{sweep}"),
    run:
        RUN.step("sweeps.quick_look", wildcards.sweep, log=log, threads=threads)

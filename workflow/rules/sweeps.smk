wildcard_constraints:
    sweep="[^/]+",


# A chunk needs no cache key, because its path holds the sweep's fingerprint.
rule sweep_chunk:
    output:
        temp(PATHS.chunk("{sweep}", "{fingerprint}", "{index}")),
    log:
        PATHS.log("chunks/{sweep}/{fingerprint}-{index}"),
    resources:
        mem_mb=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.mem_mb,
        runtime=lambda wildcards: PLAN.sweeps[wildcards.sweep].resources.runtime,
    shell:
        "{JOB} {log:q} sweeps.chunk {wildcards.sweep:q} {wildcards.fingerprint} {wildcards.index}"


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
    shell:
        "{JOB} {log:q} sweeps.table {wildcards.sweep:q}"


rule quick_look:
    input:
        lambda wildcards: PLAN.key_file("quick_look", wildcards.sweep),
        PATHS.sweep("{sweep}"),
    output:
        report(PATHS.quick_look("{sweep}"), caption="../quick_look.rst", category="Sweeps"),
    log:
        PATHS.log("quick_look/{sweep}"),
    shell:
        "{JOB} {log:q} sweeps.quick_look {wildcards.sweep:q}"

"""One module or package for each paper, found by the name of its file of published values.

A paper's module defines

    checks(run: Run) -> Iterable[Cell | Equation | Claim | Agreement]

and, where it has any,

    findings(run: Run) -> Iterable[Finding]
    quoted(run: Run) -> Mapping[str, Sequence[float]]
    policy_costs(run: Run) -> PolicyCosts
    infer(published: Published) -> Iterable[InferredInput]

Its figures come from `figures(run: Run)`, in a submodule called `figures`, so that checking never
loads matplotlib. It yields a name, a figure, and the values that the figure's caption quotes.
"""

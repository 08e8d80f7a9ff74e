"""One module or package for each paper, found by the name of its file of published values.

A paper's module defines the second methods that its tables' look-ups name, and what it has of

    checks(run: Run) -> Iterable[Cell | Equation | Claim | Agreement]
    findings(run: Run) -> Iterable[Finding]
    quoted(run: Run) -> Mapping[str, Sequence[float]]
    policy_costs(run: Run) -> PolicyCosts
    infer(published: Published) -> Iterable[InferredInput]

Its figures come from `figures(run: Run)`, in a submodule called `figures`, so that checking never
loads matplotlib. It yields a name, a figure, and the values that the figure's caption quotes.
"""

"""One module or package for each paper, found by the name of its file of published values.

A paper's module defines

    checks(run: Run) -> Iterable[Cell | Equation | Claim]

and, where it has any,

    findings(run: Run) -> Iterable[Finding]
    infer(published: Published) -> Iterable[InferredInput]

Its figures come from `figures(run: Run) -> Iterable[tuple[str, Figure]]`, in a submodule called
`figures`, so that checking never loads matplotlib.
"""

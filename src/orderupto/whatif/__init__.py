"""Hsu and Lee's decision support system, for a user's own supply chain."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from orderupto.errors import ConvergenceError, InputError, located
from orderupto.models.quick_response import quick_response
from orderupto.whatif.chain_file import checked_chain, read_chain
from orderupto.whatif.changes import TABLE_1, Change, parse_changes
from orderupto.whatif.outcomes import ChangeOutcome
from orderupto.whatif.result import WhatIfResult

MAX_RETAILER_ROWS = 1_100_000
_MOST_RETAILERS_KEPT = 200


def what_if(
    chain: Path | str | Mapping[str, Any],
    *,
    changes: Sequence[str] = TABLE_1,
    progress: Callable[[int, int], None] | None = None,
) -> WhatIfResult:
    """The best plan for a supply chain, with and without quick response, and what would move it.

    Source: Hsu and Lee (2011), in Efficient Decision Support Systems, InTech, Section 4.

    Parameters
    ----------
    chain : path or mapping
        A YAML file, or a mapping, with every input of `quick_response`, whose docstring has the
        equations and symbols. `retailers` may name a CSV or Excel file.
    changes : list of str
        Each is `NAME=SETTING` and is tried alone. A name is an input such as `setup_cost`,
        `retailers.sd` (all retailers), `retailers.North.sd` or `retailers.0.sd` (one), or
        `shortfall`, which is 1 − `service_level`. A setting is a percentage (`+100%`), a value
        (`300`) or a range (`-20%..+20%`, or `100..400:4` for four points). The default doubles
        each input of the paper's Table 1.
    progress : callable, optional
        Called as `progress(done, total)` after each change.

    Returns
    -------
    WhatIfResult
        A change that makes the chain invalid keeps its row, with the reason.

    Examples
    --------
    >>> shop = dict(demand=6000, sd=600, order_cost=100, holding_cost=5, service_level=0.99)
    >>> chain = dict(
    ...     production_rate=9000, setup_cost=200, holding_cost=3, service_level=0.99,
    ...     common_order_cost=100, retailers=[shop],
    ...     lead_times=[dict(lead_time=0.02, crashing_cost=0)],
    ... )
    >>> answer = what_if(chain, changes=["sd=+100%", "demand=+100%"])
    >>> answer.outcomes[0].plan.cost > answer.plan.cost
    True
    >>> answer.outcomes[1].status
    "production_rate: 9000 is not allowed; it must be above the retailers' total demand, 12000"
    """
    if isinstance(chain, Mapping):
        source, inputs = "the chain", checked_chain(chain, Path())
    else:
        source, inputs = str(chain), read_chain(Path(chain))
    parsed = parse_changes([changes] if isinstance(changes, str) else changes, inputs)
    if len(parsed) * len(inputs["retailers"]) > MAX_RETAILER_ROWS:
        raise InputError(
            f"{len(parsed)} changes times {len(inputs['retailers']):,} retailers is over the limit "
            f"of {MAX_RETAILER_ROWS:,}; try fewer changes at a time"
        )
    with located(source):
        plan = quick_response(**inputs)
    outcomes = []
    for change in parsed:
        outcomes.append(_try(change, inputs))
        if progress:
            progress(len(outcomes), len(parsed))
    return WhatIfResult(Path(source).name, inputs, plan, tuple(outcomes))


def _try(change: Change, inputs: dict[str, Any]) -> ChangeOutcome:
    try:
        plan = quick_response(**change.apply(inputs))
    except (InputError, ConvergenceError) as error:
        return ChangeOutcome(change, None, str(error))
    # A result keeps its inputs for its plot, and a copy does not. Large chains would fill memory.
    is_large = len(inputs["retailers"]) > _MOST_RETAILERS_KEPT
    return ChangeOutcome(change, replace(plan) if is_large else plan, "ok")

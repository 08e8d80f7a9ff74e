"""The values that the published file quotes in its prose, in the order that it quotes them."""

import json

from orderupto.papers.mileff_nehez_2005.long_run import policy_costs
from orderupto.papers.mileff_nehez_2005.results import policy
from orderupto.replication.run import Run


def quoted(run: Run) -> dict[str, list[float]]:
    rule, best = policy(run), policy(run, "long-run")
    least_demand, _ = json.loads(rule.demand)["uniform"]
    saving = 100 * (1 - best.cost / rule.cost)
    return {
        "outcome": [saving],
        "The rule is best for one week, not for the long run": [
            *(best.order_up_to, rule.order_up_to, saving),
            100 * policy_costs(run).saving,
        ],
        "The example's shortages do not come from weeks without production": [
            least_demand,
            rule.order_up_to - rule.reorder_point,
        ],
    }

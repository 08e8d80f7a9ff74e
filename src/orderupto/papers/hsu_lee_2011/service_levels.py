"""Whether the levels deliver their service, by sampling demand in the simulator."""

from collections.abc import Iterator

from orderupto.papers.hsu_lee_2011 import as_printed, cases
from orderupto.replication.checks import Claim, half_width
from orderupto.replication.run import Run, the_row
from orderupto.simulation import simulate

# The simulator counts whole steps, so this is the plan nearest the optimum that l divides.
_SHIPMENTS, _CYCLE_TIME = 2, 0.07
_CYCLES, _REPLICATIONS = 4000, 128


def service_levels(run: Run) -> Iterator[Claim]:
    plan = the_row(run.sweep("cycle"), shipments=_SHIPMENTS, cycle_time=_CYCLE_TIME)
    problem = as_printed.Problem(cases.inputs_of(plan), _SHIPMENTS, plan.lead_time, 0)
    retailer = plan.lead_time, round(_CYCLE_TIME / plan.lead_time), 1
    manufacturer = _CYCLE_TIME, _SHIPMENTS, 0
    for place, party in enumerate(cases.PARTIES):
        is_retailer = place < len(plan.retailer_levels)
        step, steps_a_cycle, steps_in_transit = retailer if is_retailer else manufacturer
        sampled = simulate(
            demand={"normal": [problem.demand[place] * step, problem.sd[place] * step**0.5]},
            review_period=steps_a_cycle,
            lead_times=[steps_in_transit + 1],
            order_up_to=cases.levels(plan)[place],
            periods=_CYCLES * steps_a_cycle,
            replications=_REPLICATIONS,
            seed=int(run.random(party).integers(2**32)),
        ).to_dict()
        reached, asked = sampled["service_level"][0], problem.service_level[place]
        allowed = half_width(sampled["service_level_se"][0], _REPLICATIONS)
        yield Claim(
            "Eq. 3" if is_retailer else "Eq. 4",
            f"{party.lower()}, sampled",
            f"{party}'s level gives the service level of {asked:g}, as the paper measures it.",
            f"the base example at K = {_SHIPMENTS} and T = {_CYCLE_TIME}, simulated for "
            f"{_CYCLES * _REPLICATIONS:,} cycles",
            bool(abs(reached - asked) <= allowed),
            f"The simulation gives {reached:.5f} ± {allowed:.5f}.",
        )

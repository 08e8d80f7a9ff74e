label: Disney and Grubbström 2004
title: Economic consequences of a production and inventory control policy
citation: >-
  Disney, S. M. and Grubbström, R. W. (2004). International Journal of Production Research 42(17),
  3419-3431. doi:10.1080/00207540410001727640
topic: The price of erratic orders
claims: >-
  The classical order-up-to policy looks only at holding and backlog costs. Once production above
  capacity costs extra, it is no longer the cheapest. A policy that closes its stock gap over $Ti$
  periods, and forecasts by exponential smoothing with mean age $Ta$, can be tuned to cost less.
  The paper gives its variances and expected costs exactly.
conclusion:
  statement: >-
    Once overtime has a price, the classical order-up-to policy is no longer the cheapest.
  quote:
    where: Abstract
    text: >-
      Numerical investigations reveal that the classical Order-Up-To policy is no longer optimal
      when a broader range of costs is considered in the objective function.
  rests_on:
    - {item: Fig. 8, row: classical not optimal}
    - {item: Table 1, row: Optimal classical OUT, column: cost}
    - {item: Table 1, row: Global minimum, column: cost}
outcome: >-
  In the paper's example, its tuned policy has 0.58% less avoidable cost than the best classical one.
try_it: >-
  `orderupto solve smoothed-forecast` gives the paper's global minimum, for your inputs too.
checks: checks.py:checks
sweeps:
  - disney-grubbstrom-2004
  - disney-grubbstrom-2004-surface
  - disney-grubbstrom-2004-paths
  - disney-grubbstrom-2004-optimum
policy_costs: [11.281, 11.216, 9.63]  # ours: classical, the paper's best, the optimum

tables:
  - item: Table 1
    caption: >-
      The paper's strategies. Level scheduling sets $Ta = 99$ and $Ti = 99$, passing on orders $Ta = 99$
      and $Ti = 1$, and the classical policy $Ti = 1$.
    row_heading: Strategy
    columns:
      Ta: $Ta$
      Ti: $Ti$
      cost: Avoidable cost
      Var(NS): $\sigma_{NS}^2$
      Var(O): $\sigma_O^2$
    rows:
      Level scheduling:      ["-",      "-",     166.556, 2189,    1.11057]
      Pass on orders:        ["-",      "-",     16.086,  18.5556, 5.4681]
      Optimal classical OUT: [0.873852, "-",     11.281,  5.90413, 8.84972]
      Global minimum:        [1.46997,  0.81625, 11.216,  5.85532, 8.78238]
      Its mirror:            [-0.18374, 2.46997, "-",     "-",     "-"]
  - item: Section 6
    caption: The costs in the text
    row_heading: Strategy
    columns:
      total cost: Total cost
      avoidable cost: Avoidable cost
    rows:
      Perfect:               [100, "-"]
      Level scheduling:      ["-", 266.55]
      Pass on orders:        ["-", 16.09]
      Optimal classical OUT: ["-", 11.28]
      Global minimum:        ["-", 11.22]

figures:
  - name: fig2
    label: Fig. 2
    draw: figures.py:fig2
    caption: Order variance for $\rho = 0.9$ and $\hat{L} = 0.1$. Demand's own variance is 5.26.
  - name: fig3
    label: Fig. 3
    draw: figures.py:fig3
    caption: Net stock variance for $\rho = 0.9$ and $\hat{L} = 0.1$. Its least value is 5.31.
  - name: fig4
    label: Fig. 4
    draw: figures.py:fig4
    caption: Net stock variance for $\rho = 0$ and $Ta = \infty$. Its least value is 2.00.
  - name: fig5
    label: Fig. 5
    draw: figures.py:fig5
    caption: >-
      A simulated run with $\rho = 0.9$, $\mu = 10$, $\sigma_\varepsilon = 1$, $Tp = 1$,
      $\hat{L} = 0.1$, $Ta = 1$ and $Ti = 1$. The shading is what is paid for: overtime above the
      capacity of 12.5, stock on hand, and backlog. Idle capacity is free.
  - name: fig6
    label: Fig. 6
    draw: figures.py:fig6
    caption: >-
      The distribution of orders at the global minimum, with mean 10 and standard deviation 2.96,
      split at the capacity of 12.5.
  - name: fig7
    label: Fig. 7
    draw: figures.py:fig7
    caption: >-
      The distribution of net stock at the global minimum, with mean 1 and standard deviation 2.42,
      split at 0.
  - name: fig8
    label: Fig. 8
    draw: figures.py:fig8
    caption: >-
      Expected total cost a period, for $\rho = 0.9$ and $\hat{L} = 0.1$. The global minima of
      111.22 mirror each other, at the ends of a flat valley that also holds the best classical
      policy.

differences:
  - title: Holding and backlog costs are swapped
    verdict: erratum
    severity: misprint
    cause: >-
      The text gives $H = 6$ for holding and $G = 3$ for backlog, which makes every cost exactly 3
      higher than in Table 1. The table comes out with holding cost 3 and backlog cost 6, and we
      compute it so. The variances and the best settings are the same either way. Eq. 12 charges $G$
      on stock and $H$ on backlog, as the table does, so the slip may lie only in the legend
      of those letters and in Eq. 17.
    pins:
      - {item: Section 6, row: stated costs, ours: 19.086}
  - title: The order variance under level scheduling
    verdict: erratum
    severity: misprint
    cause: A digit is doubled. The paper's own Eq. 9 gives our value.
    pins:
      - {item: Table 1, row: Level scheduling, column: Var(O), printed: 1.11057, ours: 1.10570}
  - title: A total cost is called avoidable
    verdict: erratum
    severity: misprint
    cause: The figure in the text includes the unavoidable 100. Table 1 has it right.
    pins:
      - {item: Section 6, row: Level scheduling, column: avoidable cost, printed: 266.55, ours: 166.556}
  - title: Eq. 6 is Ti times too large
    verdict: erratum
    severity: misprint
    cause: >-
      As in our copy of the text, both terms of the numerator carry a factor $Ti$ too many. The stock
      variance of Eq. 10 is right.
    pins:
      - {item: Eq. 6, row: net stock, ours: -2.14380}
  - title: Eq. 12 gives negative costs
    verdict: erratum
    severity: misprint
    cause: >-
      As in our copy of the text, it charges $G \cdot (-NS)$ when stock is positive and $H \cdot NS$
      when it is negative, so that every cost is negative. With its signs changed it gives the costs
      of Table 1; with its conditions swapped it agrees with the legend and with Eq. 17.
    pins:
      - {item: Eq. 12, row: inventory cost, ours: 12.90896}
  - title: The stock variance is called concave
    verdict: erratum
    severity: misprint
    quote:
      where: Section 4
      text: >-
        Figure 3 reveals that the variance of the inventory level for the generalised OUT policy is
        concave
    cause: >-
      The stock variance has a valley, where a concave surface would have a ridge. The text goes on
      to look for its minimum, so it probably means concave upwards, and no result depends on the word.
    pins:
      - {item: Fig. 3, row: concave, ours: 0.20598}
  - title: The optima are flat
    verdict: rounding
    cause: >-
      The printed settings differ from ours in the last digits, and cost the same to $10^{-8}$. The
      printed variances of the global minimum are those of the pair that the paper lists first,
      $(-0.18374, 2.46997)$.
    pins:
      - {item: Table 1, row: Optimal classical OUT, column: Ta, printed: 0.873852, ours: 0.8738536}
      - {item: Table 1, row: Global minimum, column: Ta, printed: 1.46997, ours: 1.469963}
      - {item: Table 1, row: Global minimum, column: Ti, printed: 0.81625, ours: 0.816262}
      - {item: Table 1, row: Global minimum, column: Var(O), printed: 8.78238, ours: 8.782374}
      - {item: Table 1, row: Its mirror, column: Ti, printed: 2.46997, ours: 2.469963}

perhaps_copy: [Eq. 6 is Ti times too large, Eq. 12 gives negative costs]

not_checked:
  - >-
    The published version. Our copy is the authors' manuscript, from Cardiff University's
    repository, and the journal may have corrected what we list.
  - >-
    Eq. 2 with a safety factor other than 0. The paper sets it to 0, and so do we.
  - The cross-reference before Eqs 15 and 16, which calls them 13 and 14 in our copy.
  - The estimates and results that Section 1 cites from other papers.
  - Fig. 1 and Fig. A1, which are block diagrams.
  - The settings and the seed of the run in Fig. 5, which the text does not give.
  - The remarks on net present value, since the paper computes no discounted cost.

# Our judgements, stated again. A change above fails the run until it is made here too.
pinned:
  standing: Stands
  replicates: Fully
  differences:
    Holding and backlog costs are swapped: misprint
    The order variance under level scheduling: misprint
    A total cost is called avoidable: misprint
    Eq. 6 is Ti times too large: misprint or copy
    Eq. 12 gives negative costs: misprint or copy
    The stock variance is called concave: misprint
    The optima are flat: rounding

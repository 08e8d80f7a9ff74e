label: Hosoda and Disney 2012
title: On the replenishment policy when the market demand information is lagged
citation: >-
  Hosoda, T. and Disney, S. M. (2012). International Journal of Production Economics 135(1),
  458-467. doi:10.1016/j.ijpe.2011.08.022
topic: Late news of demand
claims: >-
  A manufacturer that hears of demand late can pay to remove the lag (the time-lag elimination
  strategy, TES). It can also retune one number $F$ in its ordering rule for nothing (the
  controlling dynamics strategy, CDS), which lowers the cost of capacity and can save as much. The
  order-up-to policy (OUT) and the base stock policy (BS) are special cases. So is a new one (HD)
  that orders the mean of the last two demands, needs no forecast and gives the smoothest orders
  of the family.
conclusion:
  statement: >-
    When demand data come late, retuning the ordering rule can save as much as removing the delay.
  quote:
    where: Section 1
    text: >-
      Here, we also propose an alternative strategy that does not require a large amount of
      investment but can improve the supply chain performance as much as the TES can.
  rests_on:
    - {item: Section 1, row: CDS rivals TES}
    - {item: Fig. 5, row: CDS and J}
outcome: >-
  In the paper's example it does at 34 of the 37 autocorrelations that we tried. The paper prints no
  numerical result, so we compared its equations and claims.
try_it: >-
  `orderupto solve lagged-demand` prices the paper's policies, and `orderupto solve best-policy`
  gives the cheapest of all.
policy_costs: [854.0, 543.5, 457]  # ours: classical, the paper's best, the optimum
checks: checks.py:checks
sweeps:
  - hosoda-disney-2012
  - hosoda-disney-2012-gains
  - hosoda-disney-2012-plane
  - hosoda-disney-2012-best
  - hosoda-disney-2012-optimum

figures:
  - name: fig4
    label: Fig. 4
    draw: figures.py:fig4
    caption: >-
      Costs against $F$, with $\tau = 1$ and $T_P = 4$. Inventory cost is least at
      $F_\mathrm{OUT}$, production cost at $-0.5$, and the total in between.
  - name: fig5
    label: Fig. 5
    draw: figures.py:fig5
    caption: >-
      Costs of the OUT policy with $\tau = 1$ and $T_P = 4$ (the base case), with the lag removed
      (TES), with $F = F^*$ (CDS), and with both. At the largest $\rho$ their total costs are 3907,
      3742, 3495 and 3411.
  - name: fig6
    label: Fig. 6
    draw: figures.py:fig6
    caption: >-
      Contours of the best gain $F^*$, at $-0.7$, $-0.4$, $-0.2$, 0, 0.5, 1 and 2.
      In the grey area, which exists only for even $\tau + T_P$, it
      is below $-0.5$.
  - name: fig7
    label: Fig. 7
    draw: figures.py:fig7
    caption: >-
      The ranking of OUT, BS and HD by cost, cheapest first. Region 1 is the paper's; its text
      does not define the other numbers. OUT is cheapest on 28%, 25%, 22% and 20% of the
      panels. The paper's costs give $V = 0.82$. On the line at
      $\rho = -0.5$ in the first panel, OUT and HD are the same policy.
  - name: fig8
    label: Fig. 8
    draw: figures.py:fig8
    caption: >-
      Costs of the OUT, BS and HD policies and of the best gain, with $\tau = 1$ and $T_P = 4$. At
      the largest $\rho$ their total costs are 3907, 3500, 3528 and 3495.
  - name: frontier
    label: Frontier
    draw: figures.py:frontier
    caption: >-
      The least stock deviation that any linear policy reaches for each order deviation, with
      $\tau = 1$ and $T_P = 4$. The star is the cheapest at the paper's costs. In the left panel,
      OUT and BS are the same policy.

differences:
  - title: The inventory position lacks τ orders
    verdict: erratum
    severity: misprint
    cause: >-
      The text around Eq. 2 counts $T_P + 1$ orders in the position. But an order waits $\tau$
      periods before production starts, so $\tau + T_P + 1$ are outstanding. The paper's results are
      unaffected, because Eq. 6 and all closed forms use the right position. It matters only to a
      reader who builds the policy from that text: the missing units are then ordered again, and at
      $T_P = 4$ the swings in stock grow by 12.6% a period at $\tau = 1$, and by 11.7% at $\tau =
      2$.
    pins:
      - {item: Eq. 2, row: inventory position, ours: 0.0000}
  - title: A fraction bar runs too far
    verdict: erratum
    severity: copy
    cause: >-
      As in our copy of the text, the long square root in $\partial TC / \partial F$ divides both
      terms. It should divide only the second, and the formula is then right. This may well be a
      fault of the conversion from PDF.
    pins:
      - {item: Section 3, row: ∂TC/∂F, ours: 0.456586}
  - title: The condition in Property 6
    verdict: erratum
    severity: misprint
    cause: >-
      By Eq. 8, $F_\mathrm{OUT} \ge -0.5$ simplifies to $2 \rho^{\tau+T_P+2} - \rho \le 1$. The
      printed condition has the other inequality and an exponent one lower, and fails at every
      $\rho$ that is not negative. The paper's reading of Figs 4 and 6 agrees with the corrected one.
    pins:
      - {item: Proof 6, row: condition, ours: -0.32707}

not_checked:
  - >-
    The published version. Our copy is the authors' manuscript, from Cardiff University's
    repository, and the journal may have corrected what we list.
  - Any number or figure. The paper gives its results as figures only, and our copy lacks them.
  - The values of $\rho$ in Fig. 4, which the text does not give. We chose three.
  - >-
    That the equation for the stationary points of $TC$ has four solutions. The paper does not print
    them, and $TC$ has one minimum.
  - >-
    Proof 6 calls the inventory cost linear in $\sigma_{NS}^2$. We read $\sigma_{NS}$, as Section 2.4
    has it.
  - That HD is a special case of a policy in another paper, and the results that Section 1 cites.
  - Figs 1-3, which are diagrams.
  - The remarks on investment in information systems, which the model does not price.

# Our judgements, stated again. A change above fails the run until it is made here too.
pinned:
  standing: Stands
  replicates: In its equations and claims
  differences:
    The inventory position lacks τ orders: misprint
    A fraction bar runs too far: copy
    The condition in Property 6: misprint

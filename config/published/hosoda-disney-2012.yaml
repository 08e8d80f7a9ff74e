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
  statement: When demand data come late, retuning the rule saves as much as faster data.
  rests_on:
    - {item: Section 1, row: CDS rivals TES}
    - {item: Fig. 5, row: CDS and J}
outcome: It does at 34 of the 37 demand patterns that we tried.
try_it: >-
  `orderupto solve lagged-demand` prices the paper's policies, and `orderupto solve best-policy`
  gives the cheapest of all.
policy_costs: [854.0, 543.5, 457]  # ours: classical, the paper's best, the optimum
sweeps:
  - hosoda-disney-2012
  - hosoda-disney-2012-gains
  - hosoda-disney-2012-plane
  - hosoda-disney-2012-best
  - hosoda-disney-2012-optimum

figures:
  - name: fig4
    label: Fig. 4
    caption: >-
      Costs against $F$, with $\tau = 1$ and $T_P = 4$. Inventory cost is least at
      $F_\mathrm{OUT}$, production cost at $-0.5$, and the total in between.
  - name: fig5
    label: Fig. 5
    caption: >-
      Costs of the OUT policy with $\tau = 1$ and $T_P = 4$ (the base case), with the lag removed
      (TES), with $F = F^*$ (CDS), and with both. At the largest $\rho$ their total costs are 3907,
      3742, 3495 and 3411.
  - name: fig6
    label: Fig. 6
    caption: >-
      Contours of the best gain $F^*$, at $-0.7$, $-0.4$, $-0.2$, 0, 0.5, 1 and 2.
      In the grey area, which exists only for even $\tau + T_P$, it
      is below $-0.5$.
  - name: fig7
    label: Fig. 7
    caption: >-
      The order of the three policies by cost, cheapest first. Region 1 is the paper's; its text
      does not define the other numbers. OUT is cheapest on 28%, 25%, 22% and 20% of the four
      panels. The paper's costs give $V = 0.82$. On the line at
      $\rho = -0.5$ in the first panel, OUT and HD are the same policy.
  - name: fig8
    label: Fig. 8
    caption: >-
      Costs of the OUT, BS and HD policies and of the best gain, with $\tau = 1$ and $T_P = 4$. At
      the largest $\rho$ their total costs are 3907, 3500, 3528 and 3495.
  - name: frontier
    label: Frontier
    ours: true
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
      periods before production starts, so $\tau + T_P + 1$ are outstanding. A planner who follows
      the text orders those units twice, and the system diverges: at $T_P = 4$ its swings grow by
      12.6% a period at $\tau = 1$, and by 11.7% at $\tau = 2$. Eq. 6 and all closed forms use the
      right position.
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
  - Any number, since the paper gives its results as figures only.
  - The values of $\rho$ in Fig. 4, which the text does not give. We chose three.
  - >-
    That the slope of $TC$ has four stationary points. The paper does not print them, and $TC$ has
    one minimum.
  - >-
    Proof 6 calls the inventory cost linear in $\sigma_{NS}^2$. We read $\sigma_{NS}$, as Section 2.4
    has it.
  - That HD is a special case of a policy in another paper, and the results that Section 1 cites.
  - Figs 1-3, which are diagrams.
  - The remarks on investment in information systems, which the model does not price.

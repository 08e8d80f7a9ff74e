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
outcome: >-
  It prints no numbers. Its properties and conclusions hold, but one derivative and one step of a
  proof are misprinted in our copy.
sweeps:
  - hosoda-disney-2012
  - hosoda-disney-2012-gains
  - hosoda-disney-2012-plane
  - hosoda-disney-2012-best

figures:
  - name: fig4
    label: Fig. 4
    caption: >-
      Costs against $F$, with $\tau = 1$ and $T_P = 4$. Inventory cost is least at
      $F_\mathrm{OUT}$, production cost at $-0.5$, and the total in between.
  - name: fig5
    label: Fig. 5
    caption: >-
      Costs of the OUT policy with $\tau = 1$ (the base case), with the lag removed (TES), with
      $F = F^*$ (CDS), and with both.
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
      does not define the other numbers. The paper's costs give $V = 0.82$. On the line at
      $\rho = -0.5$ in the first panel, OUT and HD are the same policy.
  - name: fig8
    label: Fig. 8
    caption: Costs of the OUT, BS and HD policies and of the best gain, with $\tau = 1$ and $T_P = 4$.
  - name: frontier
    label: Frontier
    ours: true
    caption: >-
      The least stock deviation that any linear policy reaches for each order deviation, with
      $\tau = 1$ and $T_P = 4$. The star is the cheapest at the paper's costs. At $\rho = 0$, OUT
      and BS are the same policy.

differences:
  - title: A fraction bar runs too far
    verdict: erratum
    cause: >-
      As in our copy of the text, the long square root in $\partial TC / \partial F$ divides both
      terms. It should divide only the second, and the formula is then right. This may well be a
      fault of the conversion from PDF.
    pins:
      - {item: Section 3, row: ∂TC/∂F, ours: 0.456586}
  - title: The condition in Property 6
    verdict: erratum
    cause: >-
      By Eq. 8, $F_\mathrm{OUT} \ge -0.5$ simplifies to $2 \rho^{\tau+T_P+2} - \rho \le 1$. The
      printed condition has the other inequality and an exponent one lower, and fails at every
      $\rho$ from 0 to 1. The paper's reading of Figs 4 and 6 agrees with the corrected one.
    pins:
      - {item: Proof 6, row: condition, ours: -0.32707}

not_checked:
  - Any number, since the paper gives its results as figures only.
  - The values of $\rho$ in Fig. 4, which the text does not give. We chose three.
  - Figs 1-3, which are diagrams.
  - The remarks on investment in information systems, which the model does not price.

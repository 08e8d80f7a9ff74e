label: Hosoda and Disney 2006
title: "The governing dynamics of supply chains: The impact of altruistic behaviour"
citation: Hosoda, T. and Disney, S. M. (2006). Automatica 42(8), 1301-1309. doi:10.1016/j.automatica.2006.03.013
topic: Smoothing orders for a supplier
claims: >-
  A retailer and its supplier each do best, on their own, with the order-up-to policy. The chain as
  a whole does better if the retailer orders only a share $F$ (the gain) of its stock gap each
  period. The retailer then needs more stock, but the supplier saves more than that, and the chain's
  cost falls by over 10%, with less bullwhip too. The saving comes from the calmer orders, not from
  sharing demand data.
conclusion:
  statement: >-
    A retailer that smooths its orders cuts the chain's stock cost by over 10%.
  quote:
    where: Abstract
    text: >-
      A two-echelon supply chain with this generalised OUT policy achieves over 10% inventory
      related cost reduction.
  rests_on:
    - {item: Abstract, row: over 10 %}
    - {item: Section 6, row: always cheaper}
outcome: >-
  Averaged over the autocorrelations in its tables, the saving is 15.0% at one setting of the lead
  times and 11.6% at the other. With negative autocorrelation, the supplier may need to see end demand.
try_it: >-
  `orderupto solve two-echelon rho=-0.7 lead_time_1=1 lead_time_2=3 shared_demand=false` gives the
  best gain when the supplier sees only orders.
policy_costs: [5.321, 4.554, 3.886]  # ours: classical, the paper's best, the optimum
checks: checks.py:checks
sweeps: [hosoda-disney-2006, hosoda-disney-2006-curves, hosoda-disney-2006-paths]

tables:
  - item: Table 1
    caption: Scenario 1, $L_1 = 2$, $L_2 = 2$
    row_heading: $\rho$
    columns:
      sd(NS1): $\mathrm{sd}(NS_1)$
      sd(NS2): $\mathrm{sd}(NS_2)$
      J: $J_{S1}$
    rows:
      -0.9: [1.005, 0.928, 1.933]
      -0.8: [1.020, 0.902, 1.922]
      -0.7: [1.044, 0.908, 1.952]
      -0.6: [1.077, 0.935, 2.012]
      -0.5: [1.118, 0.976, 2.094]
      -0.4: [1.166, 1.031, 2.197]
      -0.3: [1.221, 1.098, 2.319]
      -0.2: [1.281, 1.182, 2.463]
      -0.1: [1.345, 1.286, 2.632]
      0.0:  [1.414, 1.414, 2.828]
      0.1:  [1.487, 1.570, 3.057]
      0.2:  [1.562, 1.759, 3.321]
      0.3:  [1.640, 1.985, 3.625]
      0.4:  [1.720, 2.252, 3.972]
      0.5:  [1.803, 2.565, 4.368]
      0.6:  [1.887, 2.929, 4.815]
      0.7:  [1.972, 3.348, 5.321]
      0.8:  [2.059, 3.830, 5.889]
      0.9:  [2.147, 4.378, 6.526]
  - item: Table 2
    caption: Scenario 2, $L_1 = 2$, $L_2 = 2$
    row_heading: $\rho$
    columns:
      F*: $F^*$
      sd(NS1): $\mathrm{sd}(NS_1)$
      sd(NS2): $\mathrm{sd}(NS_2)$
      J: $J^*_{S2}$
    rows:
      -0.9: [0.14180, 1.019, 0.831, 1.850]
      -0.8: [0.18193, 1.059, 0.704, 1.762]
      -0.7: [0.20502, 1.116, 0.609, 1.724]
      -0.6: [0.22104, 1.186, 0.540, 1.726]
      -0.5: [0.23410, 1.267, 0.495, 1.762]
      -0.4: [0.24597, 1.354, 0.470, 1.824]
      -0.3: [0.25708, 1.447, 0.463, 1.910]
      -0.2: [0.26707, 1.544, 0.476, 2.019]
      -0.1: [0.27553, 1.645, 0.507, 2.152]
      0.0:  [0.28237, 1.750, 0.561, 2.311]
      0.1:  [0.28787, 1.859, 0.642, 2.501]
      0.2:  [0.29238, 1.971, 0.756, 2.727]
      0.3:  [0.29618, 2.085, 0.907, 2.993]
      0.4:  [0.29945, 2.202, 1.102, 3.304]
      0.5:  [0.30230, 2.320, 1.344, 3.664]
      0.6:  [0.30483, 2.440, 1.639, 4.079]
      0.7:  [0.30711, 2.561, 1.993, 4.554]
      0.8:  [0.30921, 2.561, 1.993, 4.554]
      0.9:  [0.31117, 2.805, 2.899, 5.704]
  - item: Table 3
    caption: Scenario 1, $L_1 = 1$, $L_2 = 3$
    row_heading: $\rho$
    columns:
      sd(NS1): $\mathrm{sd}(NS_1)$
      sd(NS2): $\mathrm{sd}(NS_2)$
      J: $J_{S1}$
    rows:
      -0.9: [1.000, 0.933, 1.933]
      -0.8: [1.000, 0.924, 1.924]
      -0.7: [1.000, 0.956, 1.956]
      -0.6: [1.000, 1.017, 2.017]
      -0.5: [1.000, 1.097, 2.097]
      -0.4: [1.000, 1.192, 2.192]
      -0.3: [1.000, 1.302, 2.302]
      -0.2: [1.000, 1.428, 2.428]
      -0.1: [1.000, 1.570, 2.570]
      0.0:  [1.000, 1.732, 2.732]
      0.1:  [1.000, 1.917, 2.917]
      0.2:  [1.000, 2.130, 3.130]
      0.3:  [1.000, 2.373, 3.373]
      0.4:  [1.000, 2.652, 3.652]
      0.5:  [1.000, 2.971, 3.971]
      0.6:  [1.000, 3.337, 4.337]
      0.7:  [1.000, 3.755, 4.755]
      0.8:  [1.000, 4.232, 5.232]
      0.9:  [1.000, 4.773, 5.773]
  - item: Table 4
    caption: Scenario 2, $L_1 = 1$, $L_2 = 3$
    row_heading: $\rho$
    columns:
      F*: $F^*$
      sd(NS1): $\mathrm{sd}(NS_1)$
      sd(NS2): $\mathrm{sd}(NS_2)$
      J: $J^*_{S2}$
    rows:
      -0.9: [0.65464, 1.066, 0.840, 1.905]
      -0.8: [0.54418, 1.124, 0.721, 1.844]
      -0.7: [0.46560, 1.183, 0.629, 1.812]
      -0.6: [0.40500, 1.244, 0.560, 1.805]
      -0.5: [0.35655, 1.306, 0.512, 1.818]
      -0.4: [0.31807, 1.367, 0.487, 1.854]
      -0.3: [0.28993, 1.420, 0.496, 1.916]
      -0.2: [0.27300, 1.456, 0.550, 2.007]
      -0.1: [0.26509, 1.475, 0.653, 2.127]
      0.0:  [0.26207, 1.482, 0.796, 2.278]
      0.1:  [0.26105, 1.484, 0.974, 2.458]
      0.2:  [0.26074, 1.485, 1.186, 2.671]
      0.3:  [0.26067, 1.485, 1.432, 2.917]
      0.4:  [0.26073, 1.485, 1.718, 3.203]
      0.5:  [0.26091, 1.485, 2.048, 3.532]
      0.6:  [0.26126, 1.484, 2.426, 3.910]
      0.7:  [0.26181, 1.482, 2.859, 4.341]
      0.8:  [0.26257, 1.481, 3.351, 4.832]
      0.9:  [0.26356, 1.478, 3.910, 5.389]
  - item: Table 5
    caption: Bullwhip in the first echelon's orders, by lead times and scenario
    row_heading: $\rho$
    columns:
      L1=2 L2=2 S1: 2 and 2, Scenario 1
      L1=2 L2=2 S2: 2 and 2, Scenario 2
      L1=1 L2=3 S1: 1 and 3, Scenario 1
      L1=1 L2=3 S2: 1 and 3, Scenario 2
    rows:
      -0.9: [0.689, 0.659, 0.658, 0.732]
      -0.8: [0.516, 0.421, 0.424, 0.545]
      -0.7: [0.436, 0.265, 0.286, 0.403]
      -0.6: [0.416, 0.170, 0.232, 0.293]
      -0.5: [0.438, 0.119, 0.250, 0.210]
      -0.4: [0.489, 0.098, 0.328, 0.151]
      -0.3: [0.569, 0.098, 0.454, 0.114]
      -0.2: [0.677, 0.111, 0.616, 0.100]
      -0.1: [0.820, 0.133, 0.802, 0.112]
      0.0:  [1.000, 0.164, 1.000, 0.151]
      0.1:  [1.220, 0.208, 1.198, 0.214]
      0.2:  [1.476, 0.270, 1.384, 0.301]
      0.3:  [1.759, 0.355, 1.546, 0.409]
      0.4:  [2.048, 0.472, 1.672, 0.535]
      0.5:  [2.313, 0.624, 1.750, 0.673]
      0.6:  [2.505, 0.810, 1.768, 0.817]
      0.7:  [2.564, 1.014, 1.714, 0.954]
      0.8:  [2.405, 1.196, 1.576, 1.063]
      0.9:  [1.927, 1.261, 1.342, 1.106]
  - item: Section 6
    caption: The saving $\Delta J$ in percent, from the text
    row_heading: Lead times
    columns:
      mean: Mean
      mean for ρ > 0: Mean, $\rho > 0$
      largest: Largest
      ρ of the largest: At $\rho$
    rows:
      L1=2 L2=2: [15.0, 15.8, 18.3, 0.0]
      L1=1 L2=3: [11.6, 11.1, "-", "-"]

figures:
  - name: fig1
    label: Fig. 1
    draw: figures.py:fig1
    caption: The chain's cost against the first echelon's gain, for $L_1 = 2$ and $L_2 = 2$.
  - name: fig2
    label: Fig. 2
    draw: figures.py:fig2
    caption: The chain's cost against the first echelon's gain, for $L_1 = 1$ and $L_2 = 3$.
  - name: fig3
    label: Fig. 3
    draw: figures.py:fig3
    caption: >-
      The share of the cost that the best gain saves, against the autocorrelation of demand. The
      curves peak at 18.3% and 17.3%.
  - name: fig4
    label: Fig. 4
    draw: figures.py:fig4
    caption: >-
      Both scenarios on the same simulated demand, with $\rho = 0.7$, $L_1 = 2$ and $L_2 = 2$, as
      deviations from the mean. They have $F = 1$ and $F = 0.307$, where $F^* = 0.307$. The
      smaller gain calms the orders and the supplier's stock.
  - name: two-minima
    label: Two minima
    draw: figures.py:second_minimum
    caption: >-
      The chain's cost for $L_1 = 1$, $L_2 = 9$ and $\rho = 0.9$. The inset enlarges the second,
      shallow minimum.

differences:
  - title: Table 2 repeats a row
    verdict: erratum
    severity: number
    cause: >-
      At $\rho = 0.8$, both standard deviations and the cost are those of the row for $\rho = 0.7$.
      The printed $F^*$ is right, and the means in the text agree with the corrected row.
    pins:
      - {item: Table 2, row: 0.8, column: sd(NS1), printed: 2.561, ours: 2.683}
      - {item: Table 2, row: 0.8, column: sd(NS2), printed: 1.993, ours: 2.411}
      - {item: Table 2, row: 0.8, column: J, printed: 4.554, ours: 5.094}
  - title: A stray term in the supplier's stock variance
    verdict: erratum
    severity: copy
    cause: >-
      As in our copy of the text, the numerator in Section 4.1 adds $\rho^{L_1+1}(1 - \rho^{L_2})$
      once on its own, as well as using it as a factor. Without that term the formula is right, and
      equals Eq. 7 at $F = 1$. Tables 1 and 3 follow the right formula, so this may well be a fault
      of the conversion from PDF.
    pins:
      - {item: Section 4.1, row: Var(NS2), ours: 13.892}
      - {item: Section 4.1, row: J_S1, ours: 5.614}
  - title: The saving can depend on sharing demand
    verdict: erratum
    severity: conclusion
    quote:
      where: Section 7
      text: >-
        We also show that instead of up-to-date demand information sharing, the historical order
        data also enables the second echelon player to achieve the same performance in the supply
        chain.
    summary: >-
      This holds under positive autocorrelation, which the authors call the more realistic case, but
      can fail under negative autocorrelation. At the paper's settings with a retailer's lead time
      of 1, if the supplier sees only orders, the smoothing that was tuned for shared demand costs
      up to 6.5% more than no smoothing.
    cause: >-
      The argument recovers each demand shock from past orders, which works only if the order
      process is invertible. At 8 of the 38 settings of Scenario 2 it is not, all with $L_1 = 1$ and
      negative $\rho$, and a supplier that sees orders alone forecasts worse. From $\rho = -0.9$ to
      $\rho = -0.5$ the gain $F^*$, which is tuned for shared demand, then costs more than the
      traditional policy: at $\rho = -0.7$ a saving of 7.3% becomes a loss of 6.5%. The tables are
      unaffected, since they assume that demand is shared.
    pins:
      - {item: Section 7, row: same benefit from order history, ours: -0.06459}
      - {item: Section 4.2, row: no value in sharing demand, ours: 0.7000}
      - {item: Section 5.2, row: no value in sharing demand, ours: 0.7000}
  - title: Four gains are rounded twice
    verdict: rounding
    cause: >-
      Each is one too high in the fifth decimal. Rounding our value first to six decimals and then
      to five gives the printed digits.
    pins:
      - {item: Table 2, row: -0.1, column: F*, printed: 0.27553, ours: 0.27552495}
      - {item: Table 2, row: 0.6, column: F*, printed: 0.30483, ours: 0.30482460}
      - {item: Table 4, row: -0.4, column: F*, printed: 0.31807, ours: 0.31806478}
      - {item: Table 4, row: -0.2, column: F*, printed: 0.27300, ours: 0.27299487}

not_checked:
  - >-
    The published version. Our copy is the authors' manuscript, from Cardiff University's
    repository, and the journal may have corrected what we list.
  - The proofs, which the paper leaves to a thesis. We compute the statements instead.
  - The run in Fig. 4, which has no seed. Ours is another sample.
  - >-
    The accents that tell the forecasts in Eq. 3 apart, and the two scenarios' variances in Eq. 8,
    are lost in our copy. We read them from the text.
  - The remarks on redistributing the saving and on vendor-managed inventory, which have no model.
  - The results that Sections 1 and 2 cite from other papers.

# Our judgements, stated again. A change above fails the run until it is made here too.
pinned:
  standing: Stands, with a caveat
  replicates: Partly
  differences:
    Table 2 repeats a row: number
    A stray term in the supplier's stock variance: copy
    The saving can depend on sharing demand: conclusion
    Four gains are rounded twice: rounding

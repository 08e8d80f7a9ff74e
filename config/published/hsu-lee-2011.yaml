label: Hsu and Lee 2011
title: Quick Response in a Continuous-Replenishment-Programme Based Manufacturer-Retailer Supply Chain
citation: >-
  Hsu, S.-L. and Lee, C.-M. (2011). In C. Jao (ed.), Efficient Decision Support Systems: Practice
  and Challenges in Multidisciplinary Domains. InTech. ISBN 978-953-307-441-2.
topic: Paying for a shorter lead time
claims: >-
  A manufacturer refills all its retailers every $T$ years, and produces once for $K$ shipments.
  Each party holds just enough safety stock for its service level. Paying a little on each shipment
  for a shorter lead time (quick response) lowers the chain's cost, most of all when demand is
  uncertain, the retailers' stock is dear or their service levels are high. The paper gives an
  algorithm for the cheapest plan, and a decision support system built on it.
conclusion:
  statement: >-
    Paying for a shorter lead time can lower the joint cost of a manufacturer and its retailers.
  quote:
    where: Section 4, Finding 1
    text: >-
      the supply chain may benefit from shortening the replenishment lead time.
  rests_on:
    - {item: Finding 1, row: it pays}
    - {item: Conclusion 1, row: less stock}
    - {item: Conclusion 2, row: who gains most}
    - {item: Conclusion 3, row: cycle time}
    - {item: Conclusion 4, row: what decides}
outcome: >-
  All four of its conclusions hold in its examples. Our copy lacks five inputs, which we infer. The
  saving in its table then runs from 0.32% to 2.59%.
try_it: >-
  `orderupto what-if examples/chain.yaml --change retailers.sd=+50%` is a decision support system
  like the paper's. Put your own chain in that file.
policy_costs: [19598, 19455, "-"]  # ours: classical, the paper's best, the optimum
checks: checks.py:checks
sweeps: [hsu-lee-2011, hsu-lee-2011-cycle]
infer: inference.py:infer

tables:
  - item: Table 1
    caption: >-
      The best plan when one input is doubled. $K_0$ and $T_0$ are before quick response, and
      $\Delta ETC$ is the saving from it.
    row_heading: Change
    columns:
      K*: $K^*$
      T*: $T^*$
      l*: $l^*$
      S1*: $S_1^*$
      S2*: $S_2^*$
      S3*: $S_3^*$
      Sv*: $S_v^*$
      ETC*: $ETC^*$
      K0: $K_0$
      T0: $T_0$
      ΔETC: $\Delta ETC$ (%)
    rows:
      base:        [2, 0.0709, 0.005, 708,  760, 1276, 3574, 19455.3, 2, 0.0711, 0.73]
      σ_i +100%:   [2, 0.0568, 0.002, 895, 1086, 1384, 3789, 27806.2, 2, 0.0577, 2.59]
      P +100%:     [1, 0.0877, 0.005, 827,  874, 1320, 2357, 18822.3, 1, 0.0880, 0.71]
      C +100%:     [2, 0.0779, 0.005, 758,  808, 1208, 3885, 20799.7, 2, 0.0781, 0.67]
      C_i +100%:   [1, 0.1024, 0.005, 930,  970, 1488, 2691, 23410.0, 1, 0.1027, 0.54]
      A +100%:     [3, 0.0705, 0.005, 705,  757, 1291, 5108, 20696.8, 2, 0.0781, 1.16]
      h_i +100%:   [3, 0.0507, 0.005, 560,  616,  886, 3803, 26567.3, 3, 0.0513, 1.88]
      h_v +100%:   [1, 0.0704, 0.005, 704,  756, 1120, 1958, 23078.6, 1, 0.0705, 0.62]
      1−α_i +100%: [2, 0.0733, 0.01,  705,  741, 1128, 3681, 18548.2, 2, 0.0735, 0.32]
      1−α_v +100%: [2, 0.0727, 0.005, 721,  772, 1147, 3467, 18897.2, 2, 0.0728, 0.75]
  - item: Fig. 3
    caption: The solution on the screen of the decision support system. Section 4 repeats it.
    columns:
      K*: $K^*$
      l*: $l^*$
      T*: $T^*$
      S1*: $S_1^*$
      S2*: $S_2^*$
      S3*: $S_3^*$
      Sv*: $S_v^*$
      ETC*: $ETC^*$
    rows:
      base: [2, 0.005, 0.0709, 708, 760, 1276, 3574, 19455.5]
  - item: Finding 9
    caption: The cycle time when the manufacturer's shortfall goes from 1% to 2%, from the text.
    columns:
      T* from: $T^*$ from
      T* to: $T^*$ to
      rise: Rise (%)
    rows:
      1−α_v +100%: [0.0709, 0.0727, 2.54]

figures:
  - name: fig1
    label: Fig. 1
    draw: figures.py:fig1
    caption: >-
      Expected stock over two production runs of $K = 3$ shipments, for Table 1's row with the
      set-up cost doubled. Production starts just in time to fill the first shipment, and each
      shipment arrives $l$ years after it leaves.
  - name: fig3
    label: Fig. 3
    draw: figures.py:fig3
    caption: >-
      Cost against cycle time, with the best lead time at each point. The optimum is the solution
      that the paper's screen shows, at a cost of 19455.5. The steps as printed stop to its left.
  - name: fig4
    label: Fig. 4
    draw: figures.py:fig4
    caption: >-
      The base example before and after quick response. The retailers gain 298 a year, and the
      shared ordering and crashing cost takes back 158 of it.
  - name: fig5
    label: Fig. 5
    draw: figures.py:fig5
    caption: >-
      The what-if analysis on the standard deviation of demand. The more uncertain demand is, the
      shorter the lead time worth buying and the larger the saving, from 0.00% to 2.59%.

differences:
  - title: Five numbers were used to infer the missing inputs
    verdict: fitted
    cause: >-
      Our copy lacks the common order cost $C$, the existing lead time and the three crashing
      costs. A printed cost fixes only $C$ plus the crashing cost of its row's lead time. The row
      that doubles $C$ splits that sum, and the base saving fixes the existing lead time. We adopt
      the roundest value that the printed digits allow. The lead times 0.01, 0.005 and 0.002 are
      read from Table 1, so its $l^*$ column tests only the choice among them. The crashing costs
      at 0.01 and 0.002 each rest on one cell.
    pins:
      - {item: Fig. 3, row: base, column: ETC*, printed: 19455.5, ours: 19455.463}
      - {item: Table 1, row: C +100%, column: ETC*, printed: 20799.7, ours: 20799.707}
      - {item: Table 1, row: σ_i +100%, column: ETC*, printed: 27806.2, ours: 27806.225}
      - {item: Table 1, row: 1−α_i +100%, column: ETC*, printed: 18548.2, ours: 18548.233}
      - {item: Table 1, row: base, column: ΔETC, printed: 0.73, ours: 0.7297}
  - title: The printed algorithm misses the optimum
    verdict: erratum
    severity: misprint
    cause: >-
      The paper's result for its example, $T = 0.0709$ at a cost of 19455.5, is the true minimum,
      and its conclusions are unaffected. Only the steps as printed do not lead to it. Eq. 8 holds
      the safety factors fixed, but they fall as $T$ grows. Alternating between Eq. 8 and Eqs 12 and
      13 therefore stops at too short a cycle, which costs 0.15% more. The authors' program probably
      differs from the printed steps.
    pins:
      - {item: Algorithm, row: finds the optimum, ours: 19484.867}
  - title: With h_i doubled, a shorter lead time is cheaper
    verdict: erratum
    severity: number
    cause: >-
      The row is right for $l = 0.005$, but $l = 0.002$ costs 23.5 less. This rests on the crashing
      cost of 18 at that lead time, which is inferred from the row that doubles $\sigma_i$.
    pins:
      - {item: Table 1, row: h_i +100%, column: T*, printed: 0.0507, ours: 0.050788}
      - {item: Table 1, row: h_i +100%, column: l*, printed: 0.005, ours: 0.0020}
      - {item: Table 1, row: h_i +100%, column: S1*, printed: 560, ours: 537.97}
      - {item: Table 1, row: h_i +100%, column: S2*, printed: 616, ours: 594.36}
      - {item: Table 1, row: h_i +100%, column: S3*, printed: 886, ours: 850.44}
      - {item: Table 1, row: h_i +100%, column: Sv*, printed: 3803, ours: 3808.52}
      - {item: Table 1, row: h_i +100%, column: ETC*, printed: 26567.3, ours: 26543.767}
      - {item: Table 1, row: h_i +100%, column: ΔETC, printed: 1.88, ours: 1.9683}
  - title: With A doubled, three shipments are cheaper before quick response too
    verdict: erratum
    severity: number
    cause: >-
      The row is right for $K_0 = 2$, which costs 20939.7, but $K_0 = 3$ costs 20840.0. The saving
      from quick response is therefore 0.69%, not 1.16%.
    pins:
      - {item: Table 1, row: A +100%, column: K0, printed: 2, ours: 3}
      - {item: Table 1, row: A +100%, column: T0, printed: 0.0781, ours: 0.07060}
      - {item: Table 1, row: A +100%, column: ΔETC, printed: 1.16, ours: 0.6871}
  - title: Retailer 3's level is wrong in two rows
    verdict: erratum
    severity: number
    cause: >-
      Eqs 1 and 12 give 1126 and 1121 at the printed $T^*$ and $l^*$, and no inferred input enters
      them. The row that doubles $h_v$ has nearly the same $T^*$ and prints 1120.
    pins:
      - {item: Table 1, row: base, column: S3*, printed: 1276, ours: 1126.33}
      - {item: Fig. 3, row: base, column: S3*, printed: 1276, ours: 1126.33}
      - {item: Table 1, row: A +100%, column: S3*, printed: 1291, ours: 1121.09}
  - title: Two last digits are off
    verdict: erratum
    severity: misprint
    cause: >-
      Table 1 differs from Fig. 3 and the text in the base cost. The five other costs at the same
      lead time, none of them fitted, agree with their 19455.5. With $P$ doubled, $S_3^*$ is 1320.9,
      or 1320.6 from the rounded $T^*$. Neither difference matters in practice.
    pins:
      - {item: Table 1, row: base, column: ETC*, printed: 19455.3, ours: 19455.463}
      - {item: Table 1, row: P +100%, column: S3*, printed: 1320, ours: 1320.91}
  - title: Computed from a rounded cycle time
    verdict: rounding
    cause: These numbers come out as printed when $T^*$ is first rounded to four decimals.
    pins:
      - {item: Table 1, row: base, column: Sv*, printed: 3574, ours: 3574.78}
      - {item: Fig. 3, row: base, column: Sv*, printed: 3574, ours: 3574.78}
      - {item: Table 1, row: σ_i +100%, column: Sv*, printed: 3789, ours: 3788.10}
      - {item: Table 1, row: C +100%, column: Sv*, printed: 3885, ours: 3883.95}
      - {item: Table 1, row: C_i +100%, column: S2*, printed: 970, ours: 970.68}
      - {item: Table 1, row: C_i +100%, column: Sv*, printed: 2691, ours: 2692.08}
      - {item: Table 1, row: A +100%, column: Sv*, printed: 5108, ours: 5105.65}
      - {item: Table 1, row: h_v +100%, column: Sv*, printed: 1958, ours: 1957.12}
      - {item: Table 1, row: 1−α_i +100%, column: S2*, printed: 741, ours: 741.68}
      - {item: Table 1, row: 1−α_i +100%, column: Sv*, printed: 3681, ours: 3682.35}
      - {item: Table 1, row: 1−α_v +100%, column: Sv*, printed: 3467, ours: 3465.66}
      - {item: Finding 9, row: 1−α_v +100%, column: rise, printed: 2.54, ours: 2.487}
  - title: Finding 7 holds in full only for the common ordering cost
    verdict: erratum
    severity: number
    quote:
      where: Section 4, Finding 7
      text: >-
        When the ordering cost increases, the shipment cycle time and the target levels of
        replenishments for each party will increase.
    cause: >-
      That is right for the common ordering cost $C$, which may be the one meant, and for the
      retailers' levels under either cost. But doubling the retailers' own ordering cost takes $K$
      from 2 to 1, and the manufacturer's level then falls, as the table itself prints.
    pins:
      - {item: Finding 7, row: manufacturer, ours: 2692.08}
  - title: A service constraint can be slack
    verdict: erratum
    severity: number
    quote:
      where: Section 3, proof of Proposition 3
      text: >-
        Therefore, constraints (5) and (6) are binding.
    cause: >-
      The proof does not use the paper's bound $z \ge 0$. Under that bound, a modest service level
      is exceeded with no safety stock, and its constraint is slack. Table 1 is unaffected.
    pins:
      - {item: Proposition 3, row: at any service level, ours: 0.87581}
  - title: The best lead time can lie inside a step
    verdict: erratum
    severity: number
    cause: >-
      Proposition 1 holds the safety factors fixed, and is right. The algorithm lets them follow
      the lead time, and at modest service levels the ends of a step are then not enough. The loss
      is small, and Table 1 is unaffected.
    pins:
      - {item: Algorithm, row: ends of the steps, ours: 16311.41}
  - title: The proof of Proposition 2 lacks a factor
    verdict: erratum
    severity: misprint
    cause: >-
      As in our copy of the text, its last term lacks a 4 in the denominator. The proof reaches the
      right result.
    pins:
      - {item: Proposition 2, row: curvature in T, ours: 3449288}
  - title: Eq. A.1 has the wrong deviation
    verdict: erratum
    severity: misprint
    cause: As in our copy of the text, it has $\sigma_i$ for $\theta_i$. Eq. A.4 is right.
    pins:
      - {item: Eq. A.1, row: shortage in two parts, ours: 4.81560}

perhaps_copy: [The proof of Proposition 2 lacks a factor, Eq. A.1 has the wrong deviation]

not_checked:
  - The results that Section 1 cites from other papers, and the program described in Section 4.
  - >-
    Our copy has no images. Fig. 1 is rebuilt from its description, and the screens of Figs 4 and 5
    cannot be compared, because their numbers are lost.
  - A lead time that no row of Table 1 chooses would leave no trace, so it cannot be inferred.
  - >-
    The bracket with $K$ in the formula for $EC_v$ and in Eq. 9 is garbled in our copy. We read it as
    in Eq. 7.
  - >-
    The manufacturer's service level is sampled as the paper defines it, from one run's demand
    against $S_v$. The paper does not follow a manufacturer's shortage on to the retailers, and
    neither do we.

# Our judgements, stated again. A change above fails the run until it is made here too.
pinned:
  standing: Stands
  replicates: Partly
  differences:
    Five numbers were used to infer the missing inputs: fitted
    The printed algorithm misses the optimum: misprint
    With h_i doubled, a shorter lead time is cheaper: number
    With A doubled, three shipments are cheaper before quick response too: number
    Retailer 3's level is wrong in two rows: number
    Two last digits are off: misprint
    Computed from a rounded cycle time: rounding
    Finding 7 holds in full only for the common ordering cost: number
    A service constraint can be slack: number
    The best lead time can lie inside a step: number
    The proof of Proposition 2 lacks a factor: misprint or copy
    Eq. A.1 has the wrong deviation: misprint or copy

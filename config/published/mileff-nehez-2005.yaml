label: Mileff and Nehéz 2005
title: Collaborative inventory control policies in supply chains
citation: Péter Mileff and Károly Nehéz, University of Miskolc. Received 10 November 2005.
topic: A supplier's $(s, S)$ policy
claims: >-
  A supplier faces random weekly demand, pays a fixed cost for each production run, and makes up
  any shortage later at a penalty. It should produce up to a level $S$ whenever stock is below a
  critical level $s$, and both levels follow from one week's expected cost. The paper says that
  this keeps the long-run cost least, that shortages come from weeks without production, and that
  a high penalty cost makes them as rare as one likes.
conclusion:
  statement: >-
    The reorder rule keeps a supplier's cost least in the long run.
  quote:
    where: Section 3
    text: >-
      The optimal stockpiling policy holds the supplier related costs at the minimal level on a long
      view.
  rests_on:
    - {item: Abstract, row: least average cost}
    - {item: Section 3.2, row: S in the long run}
outcome: >-
  For a single week its equations are right and its rule is the best one. Over many weeks, a higher
  stock level costs 3.6% less in its example.
try_it: >-
  `orderupto solve min-max horizon=long-run` gives the long-run optimum of the paper's example.
policy_costs: ["-", 60.77, 53.08]  # ours: classical, the paper's best, the optimum
checks: checks.py:checks
sweeps: [mileff-nehez-2005, mileff-nehez-2005-weeks]

figures:
  - name: fig1
    label: Fig. 1
    draw: figures.py:fig1
    caption: >-
      Net stock over 52 weeks, with demand uniform on 10 to 20, $p = 60$, $c_v = 10$ and $h = 5$.
      Production lifts the stock to $S$ at the start of a week, and demand then draws it down.
      (a) In the paper's example every week closes below $s$, so every shortage follows a week
      that began at $S$. (b) A dear set-up lowers $s$, and most shortages then come from weeks
      without production, as the text describes. The band is from 400 runs.
  - name: fig2
    label: Fig. 2
    draw: figures.py:fig2
    caption: >-
      Weeks that end in backlog against the penalty cost, with $s$ and $S$ set anew for each $p$.
      The line joins the exact expectations, and the band is from 200 runs of 52 weeks.
  - name: fig3
    label: Fig. 3
    draw: figures.py:fig3
    caption: >-
      Average production so far, $Z$, over 150 weeks of the paper's example. The run opens with
      $S$ in stock, so the first week needs no production. The band is from 400 runs.
  - name: long-run
    label: The rule and the optimum
    draw: figures.py:long_run
    caption: >-
      The paper's example at other set-up costs. (a) The rule keeps $S$ and lowers $s$, which saves
      set-ups by running short. The optimum raises $S$ in jumps, to cover more weeks with a lot.
      (b) The rule's extra cost in the long run, as a share of the optimum's total cost. At the
      shortest lead time it reaches 92.0%.

differences:
  - title: The rule is best for one week, not for the long run
    verdict: erratum
    severity: conclusion
    quote:
      where: Section 3.2, before Eq. 3
      text: >-
        On a long view the amount of cost-optimal end-product can be calculated on the basis of the
        following relation
    summary: >-
      That relation gives the best level for a single week. In the long run the paper's example does
      better with $S = 19.2$ than with its $S = 17.7$, which saves 3.6% of the total cost, or 13% of
      the avoidable cost.
    cause: >-
      Eq. 1 charges $c_v$ for every unit made and gives no credit for a unit left over. But the
      paper carries stock and backlog forward, so every unit demanded is made sooner or later, and
      $c_v$ has no bearing on the best level. When every week has production, the long-run condition
      is $F(S) = p / (p + h)$.
    pins:
      - {item: Section 3.2, row: S in the long run, ours: 7.6923}
      - {item: Abstract, row: least average cost, ours: 7.6923}
  - title: The example's shortages do not come from weeks without production
    verdict: erratum
    severity: number
    quote:
      where: Section 4
      text: >-
        This happens when the stock is between the optimal and the critical inventory level, because
        at that moment the production is not started.
    cause: >-
      In the paper's example, demand is at least 10 and $S - s$ is 3.04, so stock falls below $s$
      every week and production never pauses. A week ends short because its demand exceeds $S$,
      which Eq. 3 allows with the chance $(c_v + h) / (p + h)$. The mechanism in the text is real at
      a higher set-up cost, as our Fig. 1(b) shows.
    pins:
      - {item: Fig. 1, row: cause of shortages, ours: 0.230769}

not_checked:
  - >-
    The paper prints no numerical result and no seed, and our copy of the text has no figures. Figs
    1 to 3 are rebuilt from their captions and the text, and cannot be compared point by point.
  - >-
    It does not say whether demand is continuous or whole. We take it as continuous, which Eq. 3
    needs to have a solution.
  - >-
    That average production in Fig. 3 stays below average demand. It does from our opening stock of
    $S$, and would not from an empty store; the paper gives none.
  - What Sections 1 and 2 cite from other work, and the running time of the paper's program.
  - The text does not give the penalty costs of Fig. 2 or the number of runs averaged. We chose ours.
  - >-
    Our copy writes $K(S - x)$ before Eq. 6, though $K$ takes a stock level. We read it as the cost
    of producing $S - x$, as Eq. 6 itself does.

# Our judgements, stated again. A change above fails the run until it is made here too.
pinned:
  standing: Does not stand
  replicates: Partly
  differences:
    The rule is best for one week, not for the long run: conclusion
    The example's shortages do not come from weeks without production: number

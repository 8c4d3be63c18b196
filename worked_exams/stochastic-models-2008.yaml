# The models and questions follow problem set 7 of "Applied Stochastic Models", summer 2008. The wording is our own.
title: Applied stochastic models, after a problem set of 2008
problems:
  - id: bridge
    title: The bridge
    system:
      network: {source: s, target: t, edges: {1: s -- a, 2: s -- b, 3: a -- b, 4: a -- t, 5: b -- t}}
    parts:
      - ask: minimal_paths
      - ask: reliability
        text: Find the reliability by conditioning on the state of the cross edge $3$.
        via: pivot
        pivot: 3
  - id: two-of-three
    title: Bounds for two out of three
    system: {k_out_of_n: [2, 3], reliability: p}
    parts:
      - ask: bounds
        text: Bound the reliability from below and from above by the minimal cut and path sets.
      - ask: bounds
        text: Evaluate the bounds at $p = 0.2$.
        at: {p: 0.2}
      - ask: reliability
        text: Find the exact reliability at $p = 0.8$.
        at: {p: 0.8}
      - ask: bounds
        text: Tabulate the bounds and the exact value for $p = 0.2$, $0.5$ and $0.8$.
        at: {p: [0.2, 0.5, 0.8]}
      - ask: plot
        text: Plot all three.
        of: bounds
  - id: two-of-four
    title: Bounds for two out of four
    system: {k_out_of_n: [2, 4], reliability: p}
    parts:
      - ask: minimal_cuts
      - ask: bounds
        text: Bound the reliability by the minimal cut and path sets.
      - ask: reliability
        text: State the exact reliability.
      - ask: bounds
        text: How close are the bounds at $p = 0.5$?
        at: {p: 0.5}

  - id: theory-ageing
    title: Three proofs
    parts:
      - ask: theorem
        name: ifr_log_concave
      - ask: theorem
        name: ifr_implies_ifra
      - ask: theorem
        name: series_of_systems

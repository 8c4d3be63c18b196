# The model and questions follow a university test on structures, ageing and life testing. The wording is our own.
title: Test on structures, ageing and life testing
problems:
  - id: six
    title: Six components
    system:
      structure: 1 - (1 - X_1 X_2 X_4 X_5)(1 - X_1 X_2 X_4 X_6)(1 - X_3 X_4 X_5)(1 - X_3 X_4 X_6)
    parts:
      - ask: minimal_paths
      - ask: minimal_cuts
      - ask: diagram
        text: Draw a block diagram in which no component appears twice.
      - ask: reliability
        text: Find the system's reliability when every component has reliability $p$.
        at: {p_i: p}
      - ask: reliability
        text: Evaluate it for $p = 0.95$.
        at: {p_i: 0.95}
  - id: life-component
    title: A part that wears
    lifetime: hazard(2t)
    parts:
      - ask: reliability
        text: Find its survival function.
      - ask: mttf
      - ask: ageing
  - id: life-six
    title: Six such parts
    text: The system of the first problem is built from parts of this kind.
    system:
      blocks: series(4, parallel(series(1, 2), 3), parallel(5, 6))
      lifetime: hazard(2t)
    parts:
      - ask: ageing_bound
        text: Using only the parts' mean and ageing class, bound the system's reliability at $t = 0.5$ from below.
        of: reliability
        at: {t: 0.5}
      - ask: ageing_bound
        text: Do the same for its mean time to failure.
        of: mttf
      - ask: mttf
        text: State the exact mean time to failure.
  - id: life-steam
    title: The steam plant
    text: The plant raises steam while its filter, component $5$, and at least three of its four burners work.
    system:
      blocks: series(5, k_out_of_n(3, 1, 2, 3, 4))
      lifetime: exponential(lambda)
    parts:
      - ask: reliability
      - ask: mttf
      - ask: density
      - ask: hazard
      - ask: ageing
        text: Does the plant age?
      - ask: hazard_limit
      - ask: plot
        text: Plot the hazard rate for $\lambda = 1$.
        of: hazard
        at: {lambda: 1}

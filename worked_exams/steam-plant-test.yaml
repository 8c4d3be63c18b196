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

  - id: data-complete
    title: A complete sample
    life_test:
      failures: [0.18, 0.35, 0.75, 1.09, 1.25, 1.58, 2.07, 2.98, 3.47, 4.73]
    parts:
      - ask: total_time
      - ask: ttt
      - ask: plot
        of: ttt

  - id: data-censored
    title: A test that was stopped early
    life_test:
      units: 10
      failures: [0.46, 0.54, 3.09]
      stop: {failures: 3}
    parts:
      - ask: total_time
      - ask: exponentiality
      - ask: estimate
        of: median
      - ask: interval
        of: rate
        level: 0.95
      - ask: interval
        of: test_duration
        level: 0.95

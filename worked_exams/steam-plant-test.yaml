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

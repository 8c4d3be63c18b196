# The model and questions follow STK3405/4405, University of Oslo, December 2022. The wording is our own.
title: Reliability theory, after the Oslo exam of December 2022
problems:
  - id: chain
    title: Five components and three routes
    system:
      links: [in -> 1, in -> 4, 1 -> 2, 4 -> 2, 4 -> 5, 2 -> 3, 5 -> 3, 3 -> out]
    parts:
      - ask: diagram
        text: Draw the block diagram.
      - ask: minimal_paths
      - ask: minimal_cuts
      - ask: coherence
      - ask: structure_function
        text: Use the minimal path sets to show that $\phi(\mathbf X) = X_1X_2X_3 + X_2X_3X_4 + X_3X_4X_5 - X_1X_2X_3X_4 - X_2X_3X_4X_5$.
        via: paths
        claim: X_1X_2X_3 + X_2X_3X_4 + X_3X_4X_5 - X_1X_2X_3X_4 - X_2X_3X_4X_5
      - ask: reliability
        text: Find the reliability of the system when each component is as likely to work as to fail.
        at: {p_i: 1/2}
      - ask: birnbaum
        text: Show that component $1$ has Birnbaum importance $p_2p_3(1-p_4)$.
        component: 1
        claim: p_2 p_3 (1 - p_4)
      - ask: birnbaum
        text: Find the Birnbaum importance of every component.
      - ask: ranking
        text: Rank the components by this measure when all have the same reliability $p$.
        at: {p_i: p}
  - id: theory-birnbaum
    title: Importance as a derivative
    parts:
      - ask: theorem
        name: birnbaum_derivative

  - id: life-series
    title: A series system in time
    system: {series: n, lifetime: general}
    parts:
      - ask: reliability
      - ask: birnbaum
        component: i
      - ask: barlow_proschan
        text: Find the Barlow–Proschan importance of component $i$ when the lifetimes are Weibull with a common shape.
        component: i
        given: {lifetime: survival(exp(-lambda_i t^alpha))}
      - ask: barlow_proschan
        text: Work this through for component $2$ of four.
        component: 2
        given: {lifetime: survival(exp(-lambda_i t^alpha))}
        at: {n: 4}

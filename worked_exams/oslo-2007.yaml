# The model and questions follow STK2400, University of Oslo, December 2007. The wording is our own.
title: Reliability theory, after the Oslo exam of December 2007
problems:
  - id: chain
    title: A system known by its cuts
    text: Of a system with five components, only the ways in which it can fail are known.
    system:
      cuts: [[3], [1, 4], [2, 4], [2, 5]]
    parts:
      - ask: minimal_paths
      - ask: coherence
        text: Check that the system is coherent, and say whether any component is in series or in parallel with the rest.
      - ask: structure_function
        text: Show that $\phi(\mathbf X) = X_1X_2X_3(1-X_4) + X_2X_3X_4(1-X_5) + X_3X_4X_5$.
        claim: X_1 X_2 X_3 (1 - X_4) + X_2 X_3 X_4 (1 - X_5) + X_3 X_4 X_5
      - ask: reliability
      - ask: birnbaum
      - ask: birnbaum
        text: What do these importances become when all components have the same reliability $p$?
        at: {p_i: p}
      - ask: ranking
        text: Rank the components in that case.
        at: {p_i: p}
      - ask: critical_vectors
      - ask: reliability
        text: Component $3$ is now replaced by one that never fails, and the others have reliability $p$. Find the system's reliability.
        at: {p_i: p, p_3: 1}
      - ask: s_shape
        text: When is this improved system more reliable than one of its ordinary components? Is its reliability function self-dual?
        at: {p_i: p, p_3: 1}
      - ask: plot
        text: Plot the reliability of the improved system.
        of: reliability
        at: {p_i: p, p_3: 1}
      - ask: path_counts
        text: Return to the original system, and count its path sets of each size.
      - ask: path_fractions
        text: If $s$ components chosen at random work, what is the probability $\theta_s$ that the system does?

  - id: theory-dependence
    title: Dependence, and simulation
    text: The system is again that of Problem 1.
    system:
      cuts: [[3], [1, 4], [2, 4], [2, 5]]
    parts:
      - ask: association
        text: Components 1, 2 and 3 are associated. Does assuming independence overestimate or underestimate the reliability?
        associated: [1, 2, 3]
      - ask: theorem
        name: birnbaum_derivative
      - ask: theorem
        name: critical_vector_count
      - ask: theorem
        name: conditional_uniformity
      - ask: simulate
        runs: 20000
        seed: 1

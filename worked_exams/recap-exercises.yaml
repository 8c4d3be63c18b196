# The models and questions follow a set of recap exercises on fault trees, maintenance and Markov models.
# Two structures are rebuilt from their published minimal cut sets. The wording is our own.
title: Recap exercises
problems:
  - id: signal
    title: Passing on a signal
    text: A signal must get through three stages of relays.
    system:
      links: [in -> A, in -> B, A -> C, B -> C, B -> D, C -> E, C -> F, D -> F, E -> out, F -> out]
    parts:
      - ask: minimal_cuts
      - ask: fault_tree
        text: Draw a fault tree for the loss of the signal.
      - ask: approximation
        text: Approximate the probability that the signal is lost, if failures are rare and equally likely.
        kind: rare_event
        given: {failure_probability: q}
  - id: importance
    title: Five measures of importance
    system:
      blocks: series(A, parallel(B, C))
      failure_probability: 0.1
    parts:
      - ask: reliability
      - ask: birnbaum
      - ask: criticality
      - ask: fussell_vesely
        definition: risk_reduction
      - ask: fussell_vesely
        definition: cut_sets
      - ask: raw
      - ask: rrw
  - id: network
    title: A supply network
    text: Goods go from $s$ to $t$ along eight one-way lines, any of which may be blocked.
    system:
      network:
        source: s
        target: t
        edges: {1: s -> a, 2: s -> b, 3: s -> c, 4: b -> a, 5: b -> c, 6: a -> t, 7: b -> t, 8: c -> t}
      failure_probability: 5e-2
    parts:
      - ask: minimal_cuts
      - ask: fault_tree
        text: Draw a fault tree for the event that nothing reaches $t$.
      - ask: structure_function
      - ask: unreliability
        text: Find the exact probability that nothing reaches $t$.
      - ask: approximation
        text: What does one get by treating the minimal cut sets as independent?
        kind: min_cut
      - ask: approximation
        text: What does the rare-event approximation give?
        kind: rare_event
      - ask: birnbaum
  - id: fundamental-products
    title: Fundamental products
    system:
      blocks: series(A, B, C)
    parts:
      - ask: failed_states
  - id: life-signal
    title: The signal over time
    text: The relays of the first problem now fail at a constant rate, per hour.
    system:
      cuts: [[A, B], [B, C], [C, D], [C, F], [E, F]]
      lifetime: exponential(lambda)
    values: {lambda: 2e-5}
    parts:
      - ask: reliability
        text: Find the probability that a signal still gets through after 1000 hours.
        at: {t: 1000}
      - ask: approximation
        text: Approximate the probability that it does not, taking failures to be rare.
        kind: rare_event
        at: {t: 1000}
  - id: tested-component
    title: A valve that is tested
    system:
      series: 1
      lifetime: exponential(lambda)
      testing: {interval: T, duration: tau}
    values: {lambda: 0.001, tau: 0.25}
    parts:
      - ask: plot
        of: point_unavailability
        at: {T: 50}
      - ask: average_unavailability
        at: {T: 50}
      - ask: average_unavailability
        approximate: [rare_failures]
        at: {T: 50}
      - ask: optimal_interval
        approximate: [rare_failures, short_tests]
      - ask: optimal_interval
        text: Find the best interval again, without approximations.

  - id: tested-pumps
    title: Three pumps, tested together
    system:
      k_out_of_n: [2, 3]
      lifetime: exponential(1e-4)
    parts:
      - ask: reliability
        at: {t: 5000}
      - ask: average_availability
        given: {testing: {interval: 3000, duration: 50}}
      - ask: average_availability
        given: {testing: {interval: 3000, duration: 50, human_error: 0.01}}

  - id: tested-staggered
    title: Staggered tests
    system:
      blocks: parallel(A, B)
      lifetime: exponential(lambda_i)
      testing: {interval: tau, duration: tau_r, starts: {A: tau/3}}
    parts:
      - ask: average_unavailability
        approximate: [rare_failures, short_tests]
      - ask: plot
        of: point_unavailability
        at: {lambda_i: 1e-4, tau: 900, tau_r: 10}

  - id: markov-standby
    title: A unit and its cold spare
    repairable: {units: 2, standby: cold, failure_rate: lambda, repair_rate: mu, crews: 1}
    parts:
      - ask: diagram
      - ask: generator
      - ask: equations
      - ask: availability
      - ask: failure_intensity
      - ask: repair_intensity
      - ask: mttf
      - ask: mttf
        text: Does a second crew lengthen the mean time to failure?
        given: {crews: 2}
      - ask: steady_state
        given: {crews: 2}
      - ask: generator
        text: Find the generator when shocks from outside can fail the units too.
        given: {shock: {rate: lambda_e, probability: p}}
      - ask: generator
        text: Find the generator when the switch to the spare can fail.
        given: {switch_failure: p_s}
  - id: markov-partial-repair
    title: Partial repair
    markov:
      states: {0: new, 1: running after a partial repair, 2: failed}
      transitions: {0 -> 2: lambda, 1 -> 2: 2 lambda, 2 -> 1: mu}
      up: [0, 1]
    parts:
      - ask: steady_state
      - ask: unavailability
      - ask: failure_intensity
      - ask: reliability
      - ask: steady_state
        text: Find the long-run probabilities when the share $p$ of the repairs makes the unit as new.
        given: {transitions: {0 -> 2: lambda, 1 -> 2: 2 lambda, 2 -> 0: p mu, 2 -> 1: (1 - p) mu}}
  - id: markov-sampling
    title: One step of a simulation
    markov:
      transitions: {10 -> 00: 0.01, 10 -> 11: 0.02}
      up: [10, 11]
    parts:
      - {ask: next_transition, state: 10, random: [0.17, 0.84]}
  - id: markov-discrete
    title: A chain in discrete time
    markov:
      time: discrete
      matrix: [[1 - a - b, a, b], [0, 1 - c, c], [d, 1 - d, 0]]
    parts:
      - ask: steady_state

  - id: theory-event-tree
    title: Two safety systems with common supports
    event_tree:
      frequency: f
      systems: {S1: C1 or (C2 and A), S2: C2 or (C1 and B)}
      failure_probability: q
    parts:
      - ask: diagram
      - ask: sequence
        failed: [S1, S2]
      - ask: sequence
        failed: [S1]

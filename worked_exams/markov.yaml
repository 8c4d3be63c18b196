# Ordinary questions about Markov models where it is easy to go wrong.
title: Markov models, the awkward cases
problems:
  - id: markov-parallel
    title: Two units and one repair crew
    repairable: {units: 2, failure_rate: lambda, repair_rate: mu}
    parts:
      - ask: mttf
      - ask: reliability
      - ask: reliability
        at: {lambda: 0.001, mu: 0.1, t: 1000}
      - ask: mean_up_time
  - id: markov-cubic
    title: Three units, and a cubic that does not factorise
    repairable: {units: 3, failure_rate: 1, repair_rate: 10}
    parts:
      - ask: mttf
      - {ask: reliability, at: {t: 10}}
      - {ask: reliability, given: {failure_rate: lambda, repair_rate: mu}}
  - id: markov-repeated-pole
    title: Two stages
    markov: {transitions: {0 -> 1: a, 1 -> 2: b}, up: [0, 1]}
    parts:
      - ask: reliability
      - {ask: reliability, at: {b: a}}
  - id: markov-complex-poles
    title: A cycle
    markov: {transitions: {0 -> 1: 1, 1 -> 2: 1, 2 -> 0: 1}, up: [0]}
    parts:
      - ask: point_availability
      - {ask: plot, of: state_probabilities}
  - id: markov-may-never-fail
    title: A system that may never fail
    markov: {transitions: {0 -> safe: a, 0 -> failed: b}, up: [0, safe]}
    parts:
      - ask: mttf
      - ask: steady_state

# Every kind of step that a Markov model can have, and that the worked exams lack.
title: Chains
problems:
  - id: valve
    system: {blocks: 'series(V, parallel(A, B))', lifetime: exponential(lambda_i), repair_rate: mu_i}
    parts:
      - ask: diagram
      - {ask: availability, at: {lambda_i: lambda, mu_i: mu}}
      - {ask: point_availability, at: {lambda_i: 0.01, mu_i: 0.5, t: 2}}
      - {ask: mean_down_time, at: {lambda_i: lambda, mu_i: mu}}
      - {ask: mttf, at: {lambda_i: lambda, mu_i: mu}}
      - {ask: point_unavailability, given: {crews: 1}, at: {lambda_i: 0.002, lambda_V: 1e-4, mu_i: 1/8, mu_V: 1/24, t: 24}}
  - id: one-crew
    system: {parallel: 2, lifetime: exponential(lambda_i), repair_rate: mu_i, crews: 1}
    values: {lambda_1: 0.001, lambda_2: 0.002, mu_1: 0.1, mu_2: 0.05}
    parts:
      - ask: unavailability
      - ask: mean_down_time
      - {ask: plot, of: reliability}
  - id: voting
    system: {k_out_of_n: [2, 3], lifetime: exponential(lambda), repair_rate: mu, common_cause: [{members: [1, 2, 3], beta: beta}]}
    parts:
      - ask: mttf
      - ask: equations
  - id: spares
    repairable: {units: 4, needed: 2, standby_rate: lambda_s, failure_rate: lambda, repair_rate: mu, crews: 2, switch_failure: q}
    parts:
      - ask: generator
      - {ask: availability, given: {switch_failure: 0}}
      - {ask: mttf, at: {lambda: 1, lambda_s: 0.5, mu: [0, 10, 100], q: 0.1}}
  - id: dozen
    repairable: {units: 11, needed: 9, failure_rate: lambda, repair_rate: mu}
    parts: [{ask: generator}, {ask: unavailability, at: {lambda: 1, mu: 100}}]
  - id: many
    repairable: {units: 19, needed: 17, standby: cold, failure_rate: lambda, repair_rate: mu}
    parts: [{ask: steady_state}, {ask: availability}]
  - id: classes
    markov:
      transitions: {new -> worn: a, new -> spare: b, worn -> broken: 2, broken -> worn: 5, spare -> new: 1, spare -> scrapped: 1}
      up: [new, worn, spare]
      start: {new: p, spare: 1 - p}
    parts: [{ask: steady_state}, {ask: mean_up_time}]
  - id: waves
    markov: {transitions: {0 -> 1: lambda, 1 -> 2: lambda, 2 -> 0: mu}, up: [0, 1]}
    parts:
      - ask: point_availability
      - {ask: point_availability, at: {mu: lambda}}
      - {ask: reliability, at: {lambda: 0.5, t: [1, 2, 5]}}
      - {ask: plot, of: availability, at: {lambda: 1}, range: [0, 20]}
  - id: stiff
    repairable: {units: 3, failure_rate: 1e-9, repair_rate: 1}
    parts: [{ask: unreliability, at: {t: 8760}}]
  - id: weather
    markov: {time: discrete, transitions: {dry -> wet: 0.2, wet -> dry: 0.6, wet -> flood: 0.1, flood -> wet: 1}, up: [dry, wet]}
    parts:
      - {ask: state_probabilities, at: {t: 3}}
      - ask: mttf
      - {ask: plot, of: reliability}
  - id: flip
    markov: {time: discrete, matrix: [[0, 1, 0], [0, 0, 1], [0, 1, 0]], up: [0, 1]}
    parts: [{ask: steady_state}, {ask: state_probabilities}]

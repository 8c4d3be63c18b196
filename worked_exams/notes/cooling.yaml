# The models behind notes.tex and slides.tex. Change a number here, run make, and both follow.
title: A cooling circuit
notation: {digits: 4}
problems:
  - id: circuit
    system:
      blocks: series(V, parallel(A, B))
    parts:
      - {id: cuts, ask: minimal_cuts}
      - {id: h, ask: reliability}
      - {id: birnbaum, ask: birnbaum}
      - {id: number, ask: reliability, at: {p_V: 0.99, p_A: 0.9, p_B: 0.9}}

  - id: life
    system:
      k_out_of_n: [2, 3]
      lifetime: exponential(lambda)
    parts:
      - {id: survival, ask: reliability}
      - {id: mttf, ask: mttf}
      - {id: year, ask: reliability, at: {lambda: 2e-5, t: 8760}}
      - {id: plot, ask: plot, of: reliability, at: {lambda: 1}}

  - id: repair
    repairable: {units: 2, failure_rate: lambda, repair_rate: mu}
    parts:
      - {id: steady, ask: steady_state}
      - {id: availability, ask: availability}
      - {id: mttf, ask: mttf}

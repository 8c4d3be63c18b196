# Ordinary questions about lifetimes where it is easy to go wrong.
title: Lifetimes, the awkward cases
problems:
  - id: life-bridge-weibull
    title: A bridge of Weibull components
    system:
      paths: [[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]
      lifetime: survival(exp(-lambda_i t^alpha))
    parts:
      - {ask: barlow_proschan, at: {lambda_i: lambda}}
      - {ask: mttf, at: {lambda_i: 1, alpha: 1}}
  - id: life-tiny
    title: A very small risk
    system: {parallel: 3, lifetime: exponential(1e-9)}
    parts: [{ask: unreliability, at: {t: 1}}]
  - id: life-many
    title: Half of forty
    system: {k_out_of_n: [20, 40], lifetime: exponential(1)}
    parts: [{ask: mttf}]
  - id: life-not-ifr
    title: Two parts that do not age, and a system that is not IFR
    system: {parallel: 2, lifetime: {1: exponential(1), 2: exponential(3)}}
    parts: [{ask: ageing}, {ask: plot, of: hazard}]
  - id: life-heavy-tail
    title: A heavy tail
    lifetime: survival(1/(1 + t))
    parts: [{ask: mttf}, {ask: median}]
  - id: life-mixed
    title: A finite life in series with an exponential one
    system: {series: 2, lifetime: {1: 'uniform(0, 2)', 2: exponential(1)}}
    parts:
      - {ask: mttf}
      - {ask: barlow_proschan, component: 1}
      - {ask: reliability, at: {t: 3}}
  - id: life-common-cause
    title: A common cause
    system: {parallel: 2, lifetime: exponential(lambda), common_cause: [{members: [1, 2], beta: beta}]}
    parts: [{ask: mttf}]

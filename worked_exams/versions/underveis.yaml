# Three versions, in Norwegian:  symrel solve underveis.yaml --versions 3 --seed 1 --format pdf -o underveis/
title: Underveisprøve i pålitelighetsteori
subtitle: Tillatte hjelpemidler er kalkulator og formelsamling
language: nb
notation: {reliability: r, digits: 4}
problems:
  - id: bro
    title: En brostruktur
    text: Hver av de fem komponentene virker med sannsynlighet {{p}}.
    system:
      paths: [[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]
      reliability: p
    values:
      p: range(0.80, 0.95, 0.05)
    parts:
      - {ask: minimal_cuts, points: 2}
      - {ask: reliability, points: 4}
      - {ask: birnbaum, component: 3, points: 2}
      - {ask: bounds, points: 2}

  - id: pumper
    title: Pumper med reparasjon
    repairable: {units: 2, failure_rate: lambda, repair_rate: mu}
    values:
      lambda: choice(0.001, 0.002, 0.005)
      mu: choice(0.1, 0.25)
    parts:
      - {ask: availability, points: 5}
      - {ask: mttf, points: 5}

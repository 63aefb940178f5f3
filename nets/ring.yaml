# With rate, a firing costs the same however many tokens wait: try --set tokens=1000000.
description: Scenario SS of cycle, written with rates instead of a timer per token.
params: {tokens: 100}
places: {P1: tokens / 2, P2: tokens / 2}
transitions:
  T1: {in: P1, out: P2, rate: 1, servers: infinite}
  T2: {in: P2, out: P1, rate: 1 / 8, servers: infinite}
measures:
  at_first: mean(P1)
run:
  until: 50000
  warmup: 100

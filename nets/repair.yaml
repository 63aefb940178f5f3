# A name with a range declares a family: Up[k in 1..2] is the places Up[1] and Up[2].
description: Two kinds of machine share one repairer, who takes the first kind first.
places:
  Up[k in 1..2]: k + 1
  Down[k in 1..2]: 0
  Fixing[k in 1..2]: 0
  Repairer: 1
transitions:
  fail[k in 1..2]:
    rate: 0.2 * k
    servers: infinite # each working machine fails on its own
    in: Up[k]
    out: Down[k]
  start[k in 1..2]:
    delay: immediate
    priority: 3 - k # the higher goes first
    in: Down[k], Repairer
    out: Fixing[k]
  finish[k in 1..2]:
    rate: 1.5
    in: Fixing[k]
    out: Up[k], Repairer
measures:
  up[k in 1..2]: mean(Up[k])
  available: prob(Up[1] >= 1 and Up[2] >= 2)
  repairs: throughput(start[*]) # a star adds up the members
run:
  until: 100000
  warmup: 100

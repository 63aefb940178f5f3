# Ibe and Trivedi (1990), doi:10.1109/49.62852, translated from the PRISM model in the Quantitative Verification
# Benchmark Set (QVBS, CC BY 4.0). For n=3 and n=4, that gives 0.1308020 and 0.1411904 for waiting,
# and 0.5214543 and 0.5309288 for served_first[1], which needs --set race=1.
description: One server polls n stations in turn, each of which holds one job.
params:
  n: 3
  race: 0 # 1 records which of stations 1 and 2 is served first, over many short runs
places:
  Empty[i in 1..n]: 1
  Full[i in 1..n]: 0
  Poll[i in 1..n]: i == 1
  Serve[i in 1..n]: 0
  Won[i in 1..2 if race]: 0
transitions:
  arrive[i in 1..n]:
    rate: 1 / n
    in: Empty[i]
    out: Full[i]
  skip[i in 1..n]:
    rate: 200
    in: Poll[i]
    read: Empty[i]
    out: Poll[i % n + 1]
  start[i in 1..n]:
    rate: 200
    in: Poll[i], Full[i]
    out:
      Serve[i]: 1
      Won[i]: race and i <= 2 and Won[*] == 0
  done[i in 1..n]:
    rate: 1
    in: Serve[i]
    out: Poll[i % n + 1], Empty[i]
measures:
  waiting: prob(Full[1] == 1)
  served_first[i in 1..1 if race]: final(Won[i])
run:
  until: if(race, 30, 10000)
  replications: if(race, 500, 1)

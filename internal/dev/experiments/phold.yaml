# The workload of the paper on BSP Time Warp.
description: PHOLD. Each event causes one more at a random node, after an exponential time.
params:
  n: 32
  events: 8 # at each node to begin with
  surge: 1e9 # from this time on, each event also causes three at its own node
places:
  Event[i in 0..n-1]: events
  Calm[i in 0..n-1]: 1
transitions:
  hop[i in 0..n-1, j in 0..n-1]:
    rate: 1 / n
    servers: infinite
    in: Event[i]
    out: Event[j]
  stay[i in 0..n-1]:
    rate: 3
    servers: infinite
    guard: Calm[i] == 0
    in: Event[i]
    out: Event[i]
  begin[i in 0..n-1]:
    delay: surge
    in: Calm[i]
measures:
  hops: throughput(hop[*, *])
run:
  until: 80

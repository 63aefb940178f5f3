# The Crazy Cancel test of the paper on Breathing Time Warp. Once a period, each node sets a timer on another node,
# and cancels it just before it ends. So `change` never fires in a committed run. But an LP that runs ahead of the
# cancelling token fires it, and it fans out to other nodes, which do the same: all of that must be undone.
#
# The paper's fan-out is 20 and goes on without end; here both are params. Plain jobs stand for its hypercube traffic.
description: Timers that are always cancelled just in time, and whose firing would set off an avalanche.
params:
  n: 64 # the paper has 128
  period: 1
  lead: 0.5 # how long a timer runs; keep it below period
  margin: 1 / 64 # how long before its end it is cancelled
  hop: 1 / 32 # the delay of a message
  fanout: 4
  generations: 3
  jobs: 2
  slow: 1 # nodes with extra work
  chores: 1000 # its rate
places:
  Node[i in 0..n-1]: 1 # read by all of a node's transitions, which makes the node one region
  Due[i in 0..n-1]: 0
  Aimed[i in 0..n-1, j in 0..n-1 if i != j]: 0
  Pending[i in 0..n-1, j in 0..n-1 if i != j]: 0
  Armed[i in 0..n-1]: 0
  Cancel[i in 0..n-1]: 0
  Wave[i in 0..n-1, g in 1..generations]: 0
  Front[i in 0..n-1, g in 1..generations, f in 1..fanout]: 0
  Changes[i in 0..n-1]: 0
  Jobs[i in 0..n-1]: jobs
transitions:
  tick[i in 0..n-1]:
    delay: period
    read: Node[i]
    out: Due[i]
  # The target is random, so that no partition keeps a timer and its cancellation on one LP.
  aim[i in 0..n-1, j in 0..n-1 if i != j]:
    delay: immediate
    read: Node[i]
    in: Due[i]
    out: Aimed[i, j]
  arm[i in 0..n-1, j in 0..n-1 if i != j]:
    delay: hop
    read: Node[i]
    in: Aimed[i, j]
    out: Pending[i, j], Armed[j]
  recall[i in 0..n-1, j in 0..n-1 if i != j]:
    delay: lead - margin
    read: Node[i]
    in: Pending[i, j]
    out: Cancel[j]
  cancel[i in 0..n-1]:
    delay: immediate
    in: Armed[i], Cancel[i]

  change[i in 0..n-1]:
    delay: lead
    servers: infinite
    read: Node[i]
    in: Armed[i]
    out:
      Changes[i]: 1
      Wave[i, 1]: 1
  # A wave's token becomes one token for each of fanout nodes, spread evenly round the ring.
  split[i in 0..n-1, g in 1..generations]:
    delay: immediate
    read: Node[i]
    in: Wave[i, g]
    out: Front[i, g, *]
  spread[i in 0..n-1, g in 1..generations, f in 1..fanout]:
    delay: hop
    servers: infinite
    read: Node[i]
    in: Front[i, g, f]
    out:
      Changes[(i + ceil(f * (n - 1) / (fanout + 1))) % n]: 1
      Wave[(i + ceil(f * (n - 1) / (fanout + 1))) % n, g + 1]: g < generations

  # Equal LPs would keep pace by themselves. One that lags lets the others run past its cancellations.
  chore[i in 0..slow-1]:
    rate: chores
    read: Node[i]

  # Each change would halve a node's bandwidth, or restore it.
  send[i in 0..n-1, step in -1..1 if step != 0]:
    rate: 2 / (1 + Changes[i] % 2)
    read: Node[i]
    in: Jobs[i]
    out: Jobs[(i + step) % n]
measures:
  cancelled: throughput(cancel[*])
  changes: count(change[*]) # 0, unless a protocol commits what it should have undone
  traffic: throughput(send[*, *])
run:
  until: 100

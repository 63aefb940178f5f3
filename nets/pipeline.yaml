# The first workload of the paper on the two-sided throttle. A later station moves further in simulated time with
# each job, so the LPs' clocks drift apart and the later ones roll back.
# The paper gives the structure and not the times. Its cost of rollback grows with the length of the run, which takes
# overloaded stations, so here the queues grow without end. With service=0.05 they are stable.
description: A Poisson source and five stations in a line, each slower than the last.
params:
  arrivals: 1 # the source's rate
  service: 0.5 # the first station's mean
  growth: 2 # each station's mean over that of the one before
places:
  Queue[i in 1..5]: 0
transitions:
  arrive:
    rate: arrivals
    out: Queue[1]
  serve[i in 1..5]:
    delay: exponential(mean=service * growth^(i - 1))
    in: Queue[i]
    out:
      Queue[i + 1]: i < 5 # a weight of 0 is no arc
measures:
  jobs[i in 1..5]: mean(Queue[i])
  response: mean(Queue[*]) / throughput(serve[5])
partition:
  - arrive, Queue[1]
  - Queue[2]
  - Queue[3]
  - Queue[4]
  - Queue[5]
run:
  until: 10000
  warmup: 200

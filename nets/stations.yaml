# An immediate starts each service, and two more, weighted 3 to 1, send the job on or back.
# No order among them matters, so each station splits into regions of its own: try spnsim check stations --set n=100.
description: A ring of queues in the usual GSPN idiom, with immediate starts and routing.
params: {n: 3, jobs: 2}
places:
  Queue[i in 0..n-1]: jobs
  Idle[i in 0..n-1]: 1
  Busy[i in 0..n-1]: 0
  Done[i in 0..n-1]: 0
transitions:
  start[i in 0..n-1]:
    delay: immediate
    in: Queue[i], Idle[i]
    out: Busy[i]
  serve[i in 0..n-1]:
    delay: exponential(mean=1 + (i % 3) / 2)
    in: Busy[i]
    out: Idle[i], Done[i]
  onward[i in 0..n-1]:
    delay: immediate
    weight: 3
    in: Done[i]
    out: Queue[(i + 1) % n]
  backward[i in 0..n-1]:
    delay: immediate
    in: Done[i]
    out: Queue[(i - 1) % n]
measures:
  queue: mean(Queue[0])
  both_busy: prob(Busy[0] > 0 and Busy[2] > 0)
  flow: throughput(serve[1])
run:
  until: 20000
  warmup: 100

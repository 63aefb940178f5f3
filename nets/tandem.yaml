# Translated from the PRISM model in the Quantitative Verification Benchmark Set (QVBS, CC BY 4.0),
# which gives 5.679250 customers for c=5, 7.746562 for c=7 and 15.798593 for c=15.
description: Two finite queues in tandem, the first with a service in two phases.
params:
  c: 5 # the room in each queue
places: {Free1: c, Free2: c, Queue1: 0, Queue2: 0, Phase1: 1, Phase2: 0}
transitions:
  arrive: {rate: 4 * c, in: Free1, out: Queue1}
  prolong: {rate: 0.2, read: Queue1, in: Phase1, out: Phase2}
  # A full second queue blocks the first.
  pass_early: {rate: 1.8, read: Phase1, in: [Queue1, Free2], out: [Free1, Queue2]}
  pass_late: {rate: 2, in: [Queue1, Phase2, Free2], out: [Free1, Phase1, Queue2]}
  leave: {rate: 4, in: Queue2, out: Free2}
measures:
  customers: mean(Queue1 + Queue2)
run:
  until: 50000
  warmup: 100

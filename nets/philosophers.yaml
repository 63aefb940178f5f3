# From the Quantitative Verification Benchmark Set (QVBS, CC BY 4.0), which gives a mean time to deadlock of
# 5.445545 for n=4 and 10.782973 for n=16. With n=4 and --until 1, stuck is about 0.09124.
description: Dining philosophers who each take one fork and then another, until all hold one and starve.
params: {n: 4}
places:
  Thinking[i in 0..n-1]: 1
  Fork[i in 0..n-1]: 1
  Waiting[i in 0..n-1]: 0
  Eating[i in 0..n-1]: 0
transitions:
  take_own[i in 0..n-1]:
    rate: 1
    in: Thinking[i], Fork[i]
    out: Waiting[i]
  take_next[i in 0..n-1]:
    rate: 1
    in: Waiting[i], Fork[(i + 1) % n]
    out: Eating[i]
  finish[i in 0..n-1]:
    rate: 1
    in: Eating[i]
    out: Thinking[i], Fork[i], Fork[(i + 1) % n]
measures:
  time_to_deadlock: first(deadlock)
  stuck: final(Waiting[*] == n)
run:
  until: 1000
  replications: 2000

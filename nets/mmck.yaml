# The smallest useful net. Try: spnsim sweep mmck --vary c=1,2,3,4
description: A queue with several servers and a finite room (M/M/c/K).
params: {arrivals: 2.4, service: 1, c: 3, room: 8}
places:
  # A full place blocks the transitions that feed it, so an arrival is then lost.
  Jobs: {tokens: 0, capacity: room}
transitions:
  arrive: {rate: arrivals, out: Jobs}
  # The rate is per busy server, and a job stays in its place while it is served.
  serve: {rate: service, servers: c, in: Jobs}
measures:
  jobs: mean(Jobs)
  full: prob(Jobs == room)
  response: mean(Jobs) / throughput(serve) # Little's law
run:
  until: 100000
  warmup: 100

# The workload of the paper on Breathing Time Warp, which has dim=7. Each node sends requests to random other nodes,
# at random priorities. A request is computed on and answered, and a node that has all its answers starts again.
# Messages are stored and forwarded along the e-cube route: the bits that differ are put right from the lowest up.
#
# Tokens have no identity, so a message's place tells its route. r is the bits in which node v differs from the
# node that asked. A request's destination is drawn hop by hop, with the same law as if it were drawn at the start.
# The net thus grows with the square of the nodes.
#
# Unlike the paper's, messages of one priority are served in random order. We take an answer to have the size and
# the priority of its request, and a link to be busy during both latencies.
description: Requests and answers of three priorities, stored and forwarded through a hypercube.
params:
  dim: 4
  fanout: 20 # requests in a round
  size: 1e6 # bytes
  bandwidth: 1e6 # bytes a second
  send_latency: 100e-6
  receive_latency: 200e-6
  compute: 1
  n: 2^dim
  hop: send_latency + size / bandwidth + receive_latency
places:
  Answers[v in 0..n-1]: fanout
  New[v in 0..n-1]: 0
  Link[v in 0..n-1, k in 0..dim-1]: 1 # the link from v across bit k is free
  CPU[v in 0..n-1]: 1
  # A request that is queued or being sent has the r that it will have on arrival. Its highest bit gives the link.
  Request[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
  SendingRequest[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
  Arrived[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
  Work[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
  Computing[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
  # An answer leaves across the lowest bit of its r.
  Answer[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
  SendingAnswer[v in 0..n-1, r in 1..n-1, p in 1..3]: 0
transitions:
  # Routing has priority 4, so that a message is in its queue before a link or CPU picks the next.
  round[v in 0..n-1]:
    delay: immediate
    priority: 4
    in:
      Answers[v]: fanout
    out:
      New[v]: fanout
  # Each choice is weighted by the number of destinations that lie that way.
  issue[v in 0..n-1, k in 0..dim-1, p in 1..3]:
    delay: immediate
    priority: 4
    weight: 2^(dim - 1 - k)
    in: New[v]
    out: Request[v, 2^k, p]
  forward[v in 0..n-1, k in 1..dim-1, r in 1..2^k-1, p in 1..3]:
    delay: immediate
    priority: 4
    weight: 2^(dim - 1 - k)
    in: Arrived[v, r, p]
    out: Request[v, r + 2^k, p]
  deliver[v in 0..n-1, r in 1..n-1, p in 1..3]:
    delay: immediate
    priority: 4
    in: Arrived[v, r, p]
    out: Work[v, r, p]

  load_request[v in 0..n-1, k in 0..dim-1, r in 2^k..2^(k+1)-1, p in 1..3]:
    delay: immediate
    priority: p
    weight: Request[v, r, p]
    in: Request[v, r, p], Link[v, k]
    out: SendingRequest[v, r, p]
  # Only these timed transitions cross to another node, so no region spans two.
  send_request[v in 0..n-1, k in 0..dim-1, r in 2^k..2^(k+1)-1, p in 1..3]:
    delay: hop
    in: SendingRequest[v, r, p]
    out: Link[v, k], Arrived[if(v % 2^(k+1) < 2^k, v + 2^k, v - 2^k), r, p]

  start[v in 0..n-1, r in 1..n-1, p in 1..3]:
    delay: immediate
    priority: p
    weight: Work[v, r, p]
    in: Work[v, r, p], CPU[v]
    out: Computing[v, r, p]
  finish[v in 0..n-1, r in 1..n-1, p in 1..3]:
    delay: compute
    in: Computing[v, r, p]
    out: CPU[v], Answer[v, r, p]

  load_answer[v in 0..n-1, k in 0..dim-1, r in 1..n-1, p in 1..3 if r % 2^(k+1) == 2^k]:
    delay: immediate
    priority: p
    weight: Answer[v, r, p]
    in: Answer[v, r, p], Link[v, k]
    out: SendingAnswer[v, r, p]
  send_answer[v in 0..n-1, k in 0..dim-1, r in 1..n-1, p in 1..3 if r % 2^(k+1) == 2^k]:
    delay: hop
    in: SendingAnswer[v, r, p]
    out:
      Link[v, k]: 1
      Answer[if(v % 2^(k+1) < 2^k, v + 2^k, v - 2^k), r - 2^k, p]: r > 2^k
      Answers[if(v % 2^(k+1) < 2^k, v + 2^k, v - 2^k)]: r == 2^k
measures:
  round_time: n / throughput(round[*])
  hops: throughput(send_request[*, *, *, *]) / throughput(deliver[*, *, *]) # dim * n / (2 * (n - 1)) on average
  link_busy: 1 - mean(Link[*, *]) / (n * dim)
run:
  until: 500

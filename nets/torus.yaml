# Every node is a region of its own, so this net scales to any number of LPs: try --set n=256.
description: n x n single servers on a torus and half as many jobs; a served job moves to a random neighbour.
params: {n: 16, service: 10}
places:
  Q[x in 0..n-1, y in 0..n-1]: (x + y) % 2
transitions:
  east[x in 0..n-1, y in 0..n-1]:
    rate: 1 / (4 * service)
    in: Q[x, y]
    out: Q[(x + 1) % n, y]
  west[x in 0..n-1, y in 0..n-1]:
    rate: 1 / (4 * service)
    in: Q[x, y]
    out: Q[(x - 1) % n, y]
  north[x in 0..n-1, y in 0..n-1]:
    rate: 1 / (4 * service)
    in: Q[x, y]
    out: Q[x, (y + 1) % n]
  south[x in 0..n-1, y in 0..n-1]:
    rate: 1 / (4 * service)
    in: Q[x, y]
    out: Q[x, (y - 1) % n]
measures:
  eastward: throughput(east[*, *])
  jobs: mean(Q[*, *])
run:
  until: 2000

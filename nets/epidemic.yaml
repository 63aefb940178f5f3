# A net that ends is studied by replications, with measures that look at one moment.
description: An SIR epidemic with mass-action rates; every run ends in a deadlock.
params: {people: 30}
places: {S: people - 3, I: 3, R: 0}
transitions:
  infect:
    rate: 2 * S * I / people # a rate may read the marking
    in: S, I
    out: {I: 2}
  recover: {rate: 1, servers: infinite, in: I, out: R}
measures:
  recovered: final(R)
  ends_at: first(I == 0)
run:
  until: 1000
  replications: 1000

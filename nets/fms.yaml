# Ciardo and Trivedi (1993), doi:10.1016/0166-5316(93)90026-Q, as the SMART tool gives it.
# The Quantitative Verification Benchmark Set (QVBS, CC BY 4.0) gives a productivity of 13.853128 for n=1
# and 29.154699 for n=2.
description: A flexible manufacturing system with three machines, three kinds of part and shared pallets.
params:
  n: 2 # parts of each kind
  pallets: floor(3 * n / 2)
places:
  P1: n
  P2: n
  P3: n
  M1: 3
  M2: 1
  M3: 2
  # PxwMy: parts x that wait for machine y. PxMy: on it. Pxd: done. Pxs: ready to ship.
  P1wM1: 0
  P1M1: 0
  P1d: 0
  P1s: 0
  P1wP2: 0
  P2wM2: 0
  P2M2: 0
  P2d: 0
  P2s: 0
  P2wP1: 0
  P3M2: 0
  P3s: 0
  P12: 0
  P12wM3: 0
  P12M3: 0
  P12s: 0
transitions:
  # Moving parts share the pallets.
  tP1:
    rate: P1 * min(1, pallets / (P1 + P2 + P3 + P12))
    in: P1
    out: P1wM1
  tP2:
    rate: P2 * min(1, pallets / (P1 + P2 + P3 + P12))
    in: P2
    out: P2wM2
  tP3:
    rate: P3 * min(1, pallets / (P1 + P2 + P3 + P12))
    in: P3
    out: P3M2
  tP12:
    rate: P12 * min(1, pallets / (P1 + P2 + P3 + P12))
    in: P12
    out: P12wM3
  # Machining. Part 3 gets machine 2 only while part 2 leaves it idle.
  tM1: {delay: immediate, in: [P1wM1, M1], out: P1M1}
  tM2: {delay: immediate, in: [P2wM2, M2], out: P2M2}
  tM3: {delay: immediate, in: [P12wM3, M3], out: P12M3}
  tP1M1: {rate: 1 / 4, servers: infinite, in: P1M1, out: [M1, P1d]}
  tP2M2: {rate: 1 / 6, in: P2M2, out: [M2, P2d]}
  tP3M2: {rate: 1 / 2, in: [P3M2, M2], out: [M2, P3s]}
  tP12M3: {rate: 1, servers: infinite, in: P12M3, out: [M3, P12s]}
  # A finished part 1 or 2 is shipped, or joined with the other into a part 12.
  tP1e: {delay: immediate, weight: 80, in: P1d, out: P1s}
  tP1j: {delay: immediate, weight: 20, in: P1d, out: P1wP2}
  tP2e: {delay: immediate, weight: 60, in: P2d, out: P2s}
  tP2j: {delay: immediate, weight: 40, in: P2d, out: P2wP1}
  tx: {delay: immediate, in: [P1wP2, P2wP1], out: P12}
  # A shipment takes all that is ready, and brings as many rough parts. The guard keeps it from leaving empty.
  tP1s: {rate: 1 / 60, guard: P1s > 0, in: {P1s: P1s}, out: {P1: P1s}}
  tP2s: {rate: 1 / 60, guard: P2s > 0, in: {P2s: P2s}, out: {P2: P2s}}
  tP3s: {rate: 1 / 60, guard: P3s > 0, in: {P3s: P3s}, out: {P3: P3s}}
  tP12s: {rate: 1 / 60, guard: P12s > 0, in: {P12s: P12s}, out: {P1: P12s, P2: P12s}}
measures:
  productivity: 400 * throughput(tP1) + 600 * throughput(tP2) + 100 * throughput(tP3) + 1100 * throughput(tP12)
run:
  until: 1000000
  warmup: 2000

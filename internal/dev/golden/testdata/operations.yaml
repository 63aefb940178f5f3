description: Every operation, over the marking and folded into constants, in rates, delays, weights and measures.
params:
  k: exp(0.3) * log(7.1) + 1.9^0.37
  n: 2^3
places:
  A: n
  B: 10^1
  C: 0
  D: 0
  Q[i in 0..2]: i
transitions:
  linear: {rate: 0.3 * A + 0.7 * B + 0.1 * C, in: A, out: B}
  product: {rate: 0.013 * B * (A + 1), in: B, out: C}
  hill: {rate: k * C^2.3 / (3.1^2.3 + C^2.3) + 0.9^B, in: C, out: D}
  curved: {rate: "exp(-A / 7) + log(B + 1.5) + sqrt(0.1 + Q[*] * C)", in: B, out: A}
  stepped:
    delay: uniform(0.1, 0.2 + abs(A - 0.7 * B) % 1.3)
    memory: age
    servers: 2
    guard: (A < 9 or B >= 4) and not xor(A == 3, C > 11)
    in: C
    out: A
  left: {delay: immediate, weight: "min(0.3 * A, 1.1) + floor(B / 3) + 0.1", in: D, out: A}
  right: {delay: immediate, weight: "max(0.7, ceil(C / 2.5)) + round(0.3 * A)", in: D, out: B}
  turn[i in 0..2]: {rate: "if(A <= i or B != 5, 0.9, 1.7) * k^-i", servers: infinite, in: "Q[i]", out: "Q[(i + 1) % 3]"}
measures:
  weighted: mean(0.3 * A + 0.7 * B^1.5)
  stay: mean(C) / throughput(hill, stepped)
  profit: 1.7 * throughput(linear) - 0.3 * log(mean(B)) + exp(prob(A > 2))
  crowded: first(C > 1)
  soon: first(C > 1) <= 10
run: {until: 40, replications: 100}

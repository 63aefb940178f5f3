# Every key, law and kind of measure of format 1. Each release must read this file alike, so never edit it.
version: 1
name: depot
description: Lorries load at two docks.
params:
  docks: 2
  lorries: 2 * docks + 1
  loading: uniform(min=1, max=3)
scenarios:
  rush: {lorries: 8, loading: 0.5}
places:
  Yard: lorries
  Dock[i in 1..docks]: {tokens: i - 1, capacity: 3, description: Lorries at one dock.}
  Road:
  "`gate open`": 1
transitions:
  enter[i in 1..docks]:
    description: The emptier dock is the likelier.
    delay: immediate
    priority: 2
    weight: 4 - Dock[i]
    in: Yard
    read: "`gate open`"
    out: Dock[i]
  load[i in 1..docks]:
    delay: loading
    servers: 2
    memory: age
    in: Dock[i]
    inhibit: {Road: 4}
    out: Road
  return:
    rate: 0.25
    servers: infinite
    memory: enabling
    in: Road
    out: [Yard]
  clear:
    rate: if(Road == 0, 0.01, 0.001)
    guard: sum(Dock[j] for j in 1..docks) > 3 and not Yard
    reset: Dock[*]
    out: {Yard: "Dock[*]"}
  wait[0]: {delay: deterministic(7)}
  wait[1]: {delay: exponential(rate=2)}
  wait[2]: {delay: exponential(mean=2)}
  wait[3]: {delay: "triangular(1, 2, 4)"}
  wait[4]: {delay: "erlang(3, 6)"}
  wait[5]: {delay: "gamma(2, 3)"}
  wait[6]: {delay: "weibull(2, 3)"}
  wait[7]: {delay: "lognormal(0, 0.5)"}
  wait[8]: {delay: "normal(5, 1)"}
  wait[9]: {delay: "pareto(3, 2)"}
  wait[10]: {delay: "empirical(1, 2, 4)"}
measures:
  away: mean(Road) / lorries
  full[i in 1..docks]: prob(Dock[i] == 3)
  trips: throughput(load[*])
  cleared: count(clear)
  left: final(Yard)
  jammed: first(Road >= 4)
  dead: first(deadlock)
run: {until: 1000, warmup: 10, seed: 7, replications: 3}
partition:
  - Yard
  - [wait[0], wait[1]]

# GreatSPN PNPRO
# GreatSPN takes a rate that is not one number or one real constant as the whole rate, whatever the servers; so has spnsim, for "whole"
# pages that unfold or compose nets were not read: "flattened"
name: timers
params:
  b: 5
places:
  P: 4
  Q: 0
transitions:
  fixed:
    delay: b / 2
  flat:
    delay: uniform(1, b)
  scaled:
    delay: uniform(1, b)
  peak:
    delay: triangular(1, (1 + 3) / 2, 3)
  phases:
    delay: erlang(6, 6 / 2)
  tail:
    delay: pareto(3, 2)
  mixed:
    delay: empirical(3, b, b, b)
  whole:
    rate: 2 * b
    in: P
  cases:
    rate: if(P == 1, 2, P / 3)
  now:
    delay: immediate
    priority: 3
    weight: max(1, Q)
    guard: not (floor(P / 2) == 1) and Q < b
    in: {P: "if((P - 1) / 2 < 0, ceil((P - 1) / 2), floor((P - 1) / 2))"}
    inhibit: {Q: 3}

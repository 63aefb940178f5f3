# ANDL
# each rate function is taken as the whole rate of its transition, which has one server
name: enzyme
params:
  n: 5
  k: 0.1
places:
  E: 1
  S: n
  ES: 0
transitions:
  bind:
    rate: k * E * S
    in: E, S
    out: ES
  turn:
    rate: k ^ 2 * ES
    in: ES
    read: S
    inhibit: {E: 2}
    out: {ES: 2}
  clear:
    delay: immediate
    weight: 2
    read: {ES: 3}
    inhibit: {ES: 4}
    reset: ES
    out: ES
  feed:
    delay: 2.5
    out: {S: n - 1}

# GreatSPN net/def
name: line
params:
  n: 3
  mu: 0.25
places:
  Free-slots: n
  Busy: 0
  "Done'": 0
transitions:
  start:
    rate: mu
    servers: infinite
    in: "`Free-slots`"
    inhibit: {"`Done'`": 2}
    out: Busy
  work:
    rate: "if(`Free-slots` == 0, 4, mu * Busy - 1 + 1)"
    in: Busy
    out: "`Done'`"
  rest:
    delay: 1.5
    guard: "Busy == 0 and not (`Done'` != 1)"
    in: "`Done'`"
    out: {"`Free-slots`": "min(1, `Done'`)"}
  flush:
    delay: immediate
    priority: 7
    weight: 0.5
    in: {"`Done'`": n}
    out: {"`Free-slots`": n}
measures:
  load: mean(Busy)

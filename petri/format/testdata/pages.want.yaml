# PNML
# the file holds 2 nets, and the first, "bakery", was read; LoadOptions.Net picks one of the others: "second"
# the net is untimed, so every transition is exponential with rate 1 and one server
name: bakery
places:
  Pâte: 5
  bread: {tokens: 0, capacity: 9}
  closed: 0
transitions:
  bake:
    rate: 1
    in: {Pâte: 2}
    inhibit: closed
    out: bread
  sell all:
    rate: 1
    read: Pâte
    reset: bread
    out: {Pâte: 2}

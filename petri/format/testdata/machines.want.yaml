# GreatSPN PNPRO
# the file holds 4 nets, and the first, "machines", was read; LoadOptions.Net picks one of the others: "timers", "open", "painted"
# templates have the first values saved in the file (N = 3); LoadOptions.Set gives others
# formulas of temporal logic are not measures, and were left out: "AG #Up > 0"
# pages that unfold or compose nets were not read: "flattened"
name: machines
params:
  N: 3
  fail: 0.5
  crew: floor(N / 2)
places:
  Up: N
  Down: 0
transitions:
  break:
    rate: fail
    servers: infinite
    in: Up
    out: Down
  mend:
    rate: 1
    servers: crew
    in: Down
    out: Up
measures:
  "P{#Up == 0}": prob(Up == 0)
  "2 E{#Down} + X{mend}": 2 * mean(Down) + throughput(mend)

# Ciardo and Tilgner (1996), as the SMART tool gives it. Cell 1 feeds cells 2 and 3 together, and they feed cell 4.
# A part needs a free card to enter a cell, and is reworked 3 times in 10.
# The Quantitative Verification Benchmark Set (QVBS, CC BY 4.0) gives a flow of 0.0925846 for n=1 and 0.3071248 for n=5.
description: The four-cell Kanban line of Ciardo and Tilgner, with n cards per cell.
params: {n: 2}
places:
  Cards[i in 1..4]: n
  Work[i in 1..4]: 0
  Rework[i in 1..4]: 0
  Done[i in 1..4]: 0
transitions:
  enter:
    rate: 1
    in: Cards[1]
    out: Work[1]
  split:
    rate: 0.4
    in: Done[1], Cards[2], Cards[3]
    out: Cards[1], Work[2], Work[3]
  join:
    rate: 0.5
    in: Done[2], Done[3], Cards[4]
    out: Cards[2], Cards[3], Work[4]
  leave:
    rate: 0.9
    in: Done[4]
    out: Cards[4]
  pass[i in 1..4]:
    rate: 0.7 * if(i == 1, 1.2, if(i == 2, 1.4, if(i == 3, 1.3, 1.1)))
    in: Work[i]
    out: Done[i]
  fail[i in 1..4]:
    rate: 0.3 * if(i == 1, 1.2, if(i == 2, 1.4, if(i == 3, 1.3, 1.1)))
    in: Work[i]
    out: Rework[i]
  back[i in 1..4]:
    rate: 0.3
    in: Rework[i]
    out: Work[i]
measures:
  flow: throughput(enter)
  parts[i in 1..4]: mean(Work[i] + Rework[i] + Done[i])
run:
  until: 200000
  warmup: 1000

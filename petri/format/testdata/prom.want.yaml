# ProM stochastic PNML
# ProM's reading was taken (an exponential's parameter is its mean, a uniform's are its bounds, time is in minutes), as the file looks like ProM's; if pm4py wrote it, give LoadOptions.Dialect = pm4py
# the file has no tokens, and ProM then infers a marking; each place that no arc feeds starts with one token: "start"
# a delay cannot be negative, so the normal distribution of "call" is truncated at 0
name: process
places:
  start: 1
  end: 0
transitions:
  check:
    rate: 1 / 4
    in: start
    out: end
  pay:
    delay: uniform(1, 3)
  skip:
    delay: immediate
    priority: 2
    weight: 0.4
  post:
    delay: 2
  call:
    delay: normal(10, 2)

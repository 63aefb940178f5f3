# pm4py stochastic PNML
# pm4py's reading was taken (an exponential's parameter is its rate, a uniform's are its start and width), as LoadOptions.Dialect says
# a delay cannot be negative, so the normal distribution of "call" is truncated at 0
name: process
places:
  start: 0
  end: 0
transitions:
  check:
    rate: 4
    in: start
    out: end
  pay:
    delay: uniform(1, 4)
  skip:
    delay: immediate
    priority: 2
    weight: 0.4
  post:
    delay: 2
  call:
    delay: normal(10, 2)

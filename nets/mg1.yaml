# A param may hold a distribution. Each scenario picks another: try spnsim run mg1 --scenario pareto.
description: One server and Poisson arrivals, with a scenario for each law of service (M/G/1).
params:
  service: 1
scenarios:
  deterministic: {}
  uniform:
    service: uniform(0.5, 1.5)
  triangular:
    service: triangular(0, 0.5, 2.5)
  erlang:
    service: erlang(k=3, mean=1)
  gamma:
    service: gamma(shape=0.5, scale=2)
  weibull:
    service: weibull(shape=2, scale=1)
  lognormal:
    service: lognormal(mu=-0.125, sigma=0.5)
  normal:
    service: normal(mean=0.5, sd=1)
  pareto:
    service: pareto(shape=5, scale=0.8)
  empirical:
    service: empirical(0.25, 0.25, 2.5)
places:
  Jobs:
transitions:
  arrive: {rate: 0.6, out: Jobs}
  serve: {delay: service, in: Jobs}
measures:
  jobs: mean(Jobs) # the Pollaczek-Khinchine formula gives 1.05 for a fixed service of 1
  busy: prob(Jobs > 0)
run:
  until: 200000
  warmup: 1000

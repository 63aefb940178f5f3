description: A transition for every law, and for every method of drawing from one. They share nothing.
transitions:
  fixed: {delay: 0.7}
  byRate: {delay: exponential(rate=1.3)}
  byMean: {delay: exponential(mean=0.9)}
  uniform: {delay: "uniform(0.1, 1.7)"}
  triangular: {delay: "triangular(0.1, 0.4, 1.9)"}
  erlang: {delay: "erlang(3, 1.1)"}
  gamma: {delay: "gamma(2.3, 0.4)"}
  steepGamma: {delay: "gamma(0.4, 2.3)"}
  weibull: {delay: "weibull(1.7, 1.1)"}
  lognormal: {delay: "lognormal(-0.3, 0.7)"}
  normal: {delay: "normal(0.9, 0.7)"}
  normalTail: {delay: "normal(-2.1, 1.7)"}
  pareto: {delay: "pareto(2.7, 0.6)"}
  empirical: {delay: "empirical(0.3, 0.7, 1.9)"}
run: {until: 50, replications: 200}

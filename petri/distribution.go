package petri

import "github.com/spnsim/spnsim/internal/expr"

// Law names a family of distributions.
type Law uint8

// The laws, each with its arguments in the order of Distribution.Args.
const (
	Deterministic   Law = iota // d
	ExponentialRate            // rate
	ExponentialMean            // mean
	Uniform                    // min, max
	Triangular                 // min, mode, max
	Erlang                     // k, mean
	Gamma                      // shape, scale
	Weibull                    // shape, scale
	Lognormal                  // mu, sigma
	Normal                     // mean, sd; truncated at 0
	Pareto                     // shape, scale
	Empirical                  // the values, equally likely
)

// Distribution is a delay. Its arguments may read the marking.
type Distribution struct {
	Law  Law
	Args []*expr.Expr
}

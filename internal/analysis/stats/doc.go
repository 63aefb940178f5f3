// Package stats gives confidence intervals for any smooth function of averages.
//
// The jackknife turns such a function into one series of deviations, one for each stretch of a run or group of replications.
// Batch means, the choice of a warm-up and the test for growth all work on that series.
//
// Replications are summed up in [Groups], and go through [Jackknife] to [Confidence.Independent].
// One long run goes through [Jackknife] to [Confidence.BatchMeans], once [Truncation] has chosen its warm-up.
// [Series.Scarce] tells when either rests on too few events, and [Confidence.Binomial] bounds a probability.
package stats

// Package report writes the results of a run, a comparison or a sweep as one HTML page, with no script and nothing to fetch.
package report

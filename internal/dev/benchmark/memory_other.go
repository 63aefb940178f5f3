//go:build !linux

package main

import "runtime"

// peakMemory returns the bytes that the runtime has taken from the system, which is a little more than were ever resident.
func peakMemory() (uint64, error) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Sys, nil
}

// Package golden pins the answers of some seeded runs, to the last bit, so that they can be checked on other processors.
//
// The nets in testdata use every law and every operation between them, and a test fails if a new one is left out.
// `.ci/run portable` runs the tests without FMA, as GOAMD64=v3, and as arm64 in an emulator.
//
// If a change is meant to alter an answer, write the new ones with `go test ./internal/dev/golden -update`, and say why in its commit.
package golden

// Package commit holds what an engine hands on once it is final: the only things that measures, traces and checkpoints see.
package commit

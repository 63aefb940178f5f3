//go:build !unix

package atomicfile

// On Windows a new file takes its rights from its folder.
func copyOwner(_, _ any) {}

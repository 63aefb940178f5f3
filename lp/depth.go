package lp

// DepthCounting is what a Control also implements if it reads Round.Depth. Counting slows the steps, so no other LP does.
type DepthCounting interface {
	CountsDepth()
}

// deeper returns the later of two depths that may have wrapped.
func deeper(a, b uint32) uint32 { return a + uint32(max(int32(b-a), 0)) }

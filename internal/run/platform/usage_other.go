//go:build !unix

package platform

import "time"

// processorTime is 0 here: Windows counts it in ticks nearly as long as a window.
func processorTime() time.Duration { return 0 }

package link

// NATS holds 64 MiB for a subscriber. Beyond that the server cuts it off, and the client library drops its messages.
// All the links of an endpoint share one subscription, so the endpoint shares a budget among them, and each frame tells the peer its part.
//
// The budget is far below the limit for three reasons: a sender keeps its old window until it hears of a smaller one,
// its last piece may overshoot, and what it sends again may wait behind the first copy.
const (
	budget    = 8 << 20
	maxWindow = 2 << 20
	// minWindow is also the window of a sender that has heard nothing yet.
	minWindow = 1 << 10
	// envelope is about what the server keeps with a frame: two subjects and a length.
	envelope = 100
)

// window returns the most bytes that each peer may leave unacknowledged.
func (e *Endpoint) window() int {
	return max(min(budget/max(e.Links(), 1), maxWindow), minWindow)
}

// weight is what a frame with this data takes of a window.
func weight(data []byte) int { return len(data) + overhead + envelope }

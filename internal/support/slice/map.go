package slice

// Map converts each item. The result is never nil, so that an empty list is [] in JSON.
func Map[From, To any](list []From, convert func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

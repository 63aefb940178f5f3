package slice

// Group is a counting sort of the pairs that produce adds, for keys below n. It calls produce twice: to count, and to fill.
// The values of a key are values[start[key]:start[key+1]], in the order in which they were added.
func Group[T any](n int, produce func(add func(key int32, value T))) (start []int32, values []T) {
	// Counts are stored two places up, so that start[key+1] is the cursor of a key, and ends as the start of the next.
	start = make([]int32, n+2)
	produce(func(key int32, _ T) { start[key+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	values = make([]T, start[n+1])
	produce(func(key int32, value T) {
		values[start[key+1]] = value
		start[key+1]++
	})
	return start, values
}

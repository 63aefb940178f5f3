package slice

// Extend lengthens a list that is likely to grow much further. The new items hold whatever was there.
// Unlike append it leaves spare capacity untouched, so that its pages cost nothing until they are used.
func Extend[T any](list []T, n int) []T {
	n += len(list)
	if n > cap(list) {
		return moved(list, n)
	}
	return list[:n]
}

// moved copies a list into room for n items. The room grows fourfold while it is small, and then twofold.
func moved[T any](list []T, n int) []T {
	larger := make([]T, n, n+max(n, min(3*n, 1<<16)))
	copy(larger, list)
	return larger
}

// Reserve makes room for n more items, as Extend does, and leaves the length alone.
func Reserve[T any](list *[]T, n int) {
	if length := len(*list); length+n > cap(*list) {
		*list = moved(*list, length+n)[:length]
	}
}

package forecast

// mean forecasts the mean of all deltas so far.
type mean struct{ record }

func (f *mean) Observe(delta float64) {
	if usable(delta) {
		f.score(delta)
		f.next = f.mean
	}
}

func (f *mean) Work() float64 { return meanUpdate * float64(f.count) }

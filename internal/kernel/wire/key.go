package wire

import "math"

// Key orders all steps. It depends on the net and the seed alone, and an effect's key is above its cause's.
type Key struct {
	Time float64
	Tie  uint64 // the rank, within its instant, of the timed firing at the root of the cascade
	ID   uint64 // the step's identity, from which its random numbers come
	Hops uint32 // the firings in the causal chain since time last passed
	// Region is where the step happens, as its LP numbers it. It has no part in the order.
	Region int32
}

// Start is below the key of every step, and End is above.
var (
	Start = Key{Time: -1}
	End   = Key{Time: math.Inf(1)}
)

// After returns a key above all steps at a time, and below all later ones.
func After(time float64) Key {
	return Key{Time: time, Tie: math.MaxUint64, Hops: math.MaxUint32, ID: math.MaxUint64}
}

// Before reports whether k comes before o.
func (k *Key) Before(o *Key) bool {
	switch {
	case k.Time != o.Time:
		return k.Time < o.Time
	case k.Tie != o.Tie:
		return k.Tie < o.Tie
	case k.Hops != o.Hops:
		return k.Hops < o.Hops
	}
	return k.ID < o.ID
}

// Compare returns -1, 0 or 1 as k comes before, with or after o.
func (k *Key) Compare(o *Key) int {
	switch {
	case k.Before(o):
		return -1
	case o.Before(k):
		return 1
	}
	return 0
}

// Lower makes k the earlier of k and o.
func (k *Key) Lower(o *Key) {
	if o.Before(k) {
		*k = *o
	}
}

// SetKey copies a key that was just written. A load that spans two such fields stalls the processor, so it copies
// them one by one, and keeps Hops and Region apart lest the compiler join them.
func (k *Key) SetKey(o *Key) {
	k.Hops = o.Hops
	k.Time = o.Time
	k.Tie = o.Tie
	k.ID = o.ID
	k.Region = o.Region
}

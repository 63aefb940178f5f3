package solve

import "slices"

// dissection orders states so that eliminating them fills in few edges: George's nested dissection, which puts the
// middle level of a breadth-first search last and treats what lies on either side likewise.
type dissection struct {
	sides [2]*chain // the edges out and in
	level []int32   // by state: its level in the search under way, or one of the marks below
	queue []int32
}

const (
	unseen = -1 // in the part being split
	aside  = -2
)

// dissect returns the order, or nil as soon as it meets a separator of more than widest states.
func dissect(out, in *chain, widest int) []int32 {
	n := out.size()
	d := dissection{sides: [2]*chain{out, in}, level: make([]int32, n), queue: make([]int32, 0, n)}
	// Hubs would put every state near every other, so they go last. State 0 is one where it stands for the outside.
	hubDegree := 16 + 16*len(out.to)/n
	order := make([]int32, 0, n)
	var hubs []int32
	for i := range int32(n) {
		d.level[i] = aside
		if i == 0 || out.start[i+1]-out.start[i]+in.start[i+1]-in.start[i] > hubDegree {
			hubs = append(hubs, i)
		} else {
			order = append(order, i)
		}
	}
	for parts := [][]int32{order}; len(parts) > 0; {
		part := parts[len(parts)-1]
		parts = parts[:len(parts)-1]
		if len(part) <= 8 {
			continue
		}
		for _, piece := range d.connectedPieces(part) {
			near, far := d.split(piece)
			if len(piece)-len(near)-len(far) > widest {
				return nil
			}
			parts = append(parts, near, far)
		}
	}
	return append(order, hubs...)
}

// connectedPieces rearranges a part into its pieces, each ending with a state at its rim.
func (d *dissection) connectedPieces(part []int32) (pieces [][]int32) {
	d.open(part)
	for _, root := range part {
		if d.level[root] == unseen {
			first := len(d.queue)
			d.search(root)
			pieces = append(pieces, part[first:len(d.queue)])
		}
	}
	copy(part, d.queue)
	return pieces
}

// split rearranges a connected piece into two sides followed by their separator.
func (d *dissection) split(piece []int32) (near, far []int32) {
	d.open(piece)
	d.search(piece[len(piece)-1])
	middle := d.level[d.queue[len(piece)/2]]
	first := slices.IndexFunc(d.queue, func(state int32) bool { return d.level[state] == middle })
	end := first
	for end < len(piece) && d.level[d.queue[end]] == middle {
		end++
	}
	sides := copy(piece, d.queue[:first]) + copy(piece[first:], d.queue[end:])
	copy(piece[sides:], d.queue[first:end])
	return piece[:first], piece[first:sides]
}

func (d *dissection) open(part []int32) {
	d.queue = d.queue[:0]
	for _, state := range part {
		d.level[state] = unseen
	}
}

func (d *dissection) search(root int32) {
	d.level[root] = 0
	d.queue = append(d.queue, root)
	for next := len(d.queue) - 1; next < len(d.queue); next++ {
		state := d.queue[next]
		for _, side := range d.sides {
			neighbours, _ := side.edges(state)
			for _, neighbour := range neighbours {
				if d.level[neighbour] == unseen {
					d.level[neighbour] = d.level[state] + 1
					d.queue = append(d.queue, neighbour)
				}
			}
		}
	}
}

package fire

// gather moves short lists into the structs that own them. In a region of thousands of transitions,
// each list that lies elsewhere costs a step another cache miss. The structs must not move afterwards.
func (c *compiler) gather() {
	for s := range c.shapes {
		sh := &c.shapes[s]
		for i := range sh.moves {
			move := &sh.moves[i]
			move.sends, move.changes = housed(move.sends, move.room.sends[:]), housed(move.changes, move.room.changes[:])
		}
		for i := range sh.groups {
			g := &sh.groups[i]
			g.bounds, g.members = housed(g.bounds, g.room.bounds[:]), housed(g.members, g.room.members[:])
		}
		if len(sh.moves) > 0 {
			sh.only = sh.moves[0]
		}
	}
	for i := range c.inlets {
		in := &c.inlets[i]
		in.gifts, in.touched = housed(in.gifts, in.room.gifts[:]), housed(in.touched, in.room.touched[:])
	}
}

func housed[T any](list, room []T) []T {
	if len(list) > len(room) {
		return list
	}
	return room[:copy(room, list)]
}

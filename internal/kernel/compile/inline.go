package compile

// inlineShortLists moves short lists into the structs that own them. In a region of thousands of transitions,
// each list that lies elsewhere costs a step another cache miss. The structs must not move afterwards.
func (c *compiler) inlineShortLists() {
	for s := range c.Shapes {
		sh := &c.Shapes[s]
		for i := range sh.Moves {
			move := &sh.Moves[i]
			moveInto(&move.Sends, move.inline.sends[:])
			moveInto(&move.Changes, move.inline.changes[:])
		}
		for i := range sh.Groups {
			g := &sh.Groups[i]
			moveInto(&g.Bounds, g.inline.bounds[:])
			moveInto(&g.Members, g.inline.members[:])
		}
	}
	for i := range c.Inlets {
		inlet := &c.Inlets[i]
		moveInto(&inlet.Gains, inlet.inline.gains[:])
		moveInto(&inlet.Touched, inlet.inline.touched[:])
	}
}

func moveInto[T any](list *[]T, room []T) {
	if len(*list) <= len(room) {
		*list = room[:copy(room, *list)]
	}
}

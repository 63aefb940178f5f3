package fire

import "github.com/spnsim/spnsim/internal/kernel/calendar"

type opKind uint8

const (
	wordOp     opKind = iota // the word at held value
	dueOp                    // the alarm at held the time value
	startedOp                // the timer at was idle, with the tie value
	chainOp                  // the region's chain was value
	claimedOp                // the timer at was spare
	firedOp                  // the transition at, of class value, fired and sent its messages
	amountOp                 // the last firing's next send with a marking-dependent amount carried value
	changedOp                // a place of class at gained value tokens
	promisedOp               // the timer at sent its messages early
	nudgedOp                 // the step nudged its region
)

// usualOps is room for most steps. Making it beforehand keeps the log from growing by append, which clears all that it adds.
const usualOps = 32

// Op is one entry of the log. State is saved lazily: a word at a time, just before it changes.
type Op struct {
	kind  opKind
	at    int32
	value int64
}

func (m *Machine) log(op Op) {
	if m.Logging {
		m.Log = append(m.Log, op)
	}
}

func (m *Machine) set(word int32, value int64) {
	if m.Logging {
		m.Log = append(m.Log, Op{kind: wordOp, at: word, value: m.words[word]})
	}
	m.words[word] = value
}

func (m *Machine) schedule(alarm int32, due calendar.Time) {
	m.log(Op{kind: dueOp, at: alarm, value: m.words[alarm]})
	m.setDue(alarm, due)
}

// Undo reverses the step that logged ops, and appends to Out the messages that it sent.
func (m *Machine) Undo(key *Key, ops []Op) {
	m.emitAgain(key, ops)
	for i := len(ops) - 1; i >= 0; i-- {
		switch op := &ops[i]; op.kind {
		case wordOp:
			m.words[op.at] = op.value
		case dueOp:
			m.setDue(op.at, calendar.Time(op.value))
		case startedOp:
			m.words[op.at+timerTie] = op.value
			m.setDue(op.at, never)
		case chainOp:
			m.setChain(m.Region(key.Region), uint32(op.value))
		case claimedOp:
			m.spare = append(m.spare, op.at)
		case promisedOp:
			m.promiseTimer(op.at)
		case nudgedOp:
			m.emitNudge(key, firingsPerStep)
		}
	}
}

// emitAgain appends to Out what the firings in ops sent.
func (m *Machine) emitAgain(key *Key, ops []Op) {
	earlier := uint32(0)
	for at := range ops {
		if ops[at].kind != firedOp {
			continue
		}
		move, rest := &m.shapeOf(key.Region).moves[ops[at].at-int32(m.Region(key.Region).first)], ops[at:]
		for i, to := range m.targets(key.Region, move) {
			amount := int64(0)
			if move.sends[i].effect != none {
				for rest[0].kind != amountOp {
					rest = rest[1:]
				}
				amount, rest = rest[0].value, rest[1:]
			}
			if !move.early || to >= 0 {
				m.emit(key, move, i, earlier, amount)
			}
		}
		earlier++
	}
}

// Firings counts the firings of the step that logged ops.
func Firings(ops []Op) (count int) {
	for i := range ops {
		count += int(flag(ops[i].kind == firedOp))
	}
	return count
}

// Commit enters in the ledger what the step that logged ops did.
func (m *Machine) Commit(key *Key, ops []Op) {
	for i := range ops {
		switch op := &ops[i]; op.kind {
		case firedOp:
			m.Ledger.fired(key, op.at, int32(op.value))
		case changedOp:
			m.Ledger.note(key.Time, op.at, op.value)
		}
	}
}

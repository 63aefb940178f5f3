package unfold

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// context says what the names in an expression may stand for, beside params and indices.
type context uint8

const (
	constant   context = iota // nothing more
	overPlaces                // token counts
	overProbes                // nothing more, but it may call mean, throughput and the like
	anyPlace                  // a list of places
	anyElement                // a list of places and transitions
)

// resolver gives each name and call of a formula its meaning, and checks all that does not depend on the params' values.
type resolver struct {
	model   *Model
	formula *formula
	scope   []string // the indices in sight; a name's position is its slot
	outer   int      // how many of them the entry declares
	role    string   // of the part at hand, for messages
}

func (m *Model) resolver(f *formula, scope []string) resolver {
	return resolver{model: m, formula: f, scope: slices.Clip(scope), outer: len(scope), role: f.what}
}

func (m *Model) resolve(f *formula, context context, scope []string) {
	r := m.resolver(f, scope)
	r.walk(f.Syntax, context)
}

// resolveKey resolves the subscripts of a declaration, sets its scope, and returns the params that it mentions.
func (m *Model) resolveKey(e *entry) []int32 {
	if e.key.Syntax == nil {
		return nil
	}
	r := m.resolver(&e.key, nil)
	r.ranges(e.key.Args)
	e.scope = r.scope
	return e.key.params
}

func (m *Model) resolveList(f *formula, context context, scope []string) {
	r := m.resolver(f, scope)
	for _, s := range f.Args {
		_, isPlace := m.places.index[s.Name]
		_, isTransition := m.transitions.index[s.Name]
		switch {
		case context == anyElement && isPlace && isTransition && !s.Marked:
			r.fail(s, phrase.Quote(s.Name)+" is both a place and a transition",
				fmt.Sprintf(`write "#%s" for the place, or rename one`, s.Name))
		case context == anyElement && isTransition && !s.Marked:
			r.member(s, &m.transitions)
		case context == anyElement && !isPlace:
			known := slices.AppendSeq(slices.Collect(maps.Keys(m.places.index)), maps.Keys(m.transitions.index))
			r.fail(s, "there is no place or transition "+phrase.Quote(s.Name), phrase.Remedy(s.Name, "names", slices.Values(known)))
		default:
			r.member(s, &m.places)
		}
	}
}

func (r *resolver) fail(s *expr.Syntax, cause, remedy string) {
	r.formula.fail(s.Offset, cause, remedy)
}

func (r *resolver) walk(s *expr.Syntax, context context) {
	switch s.Form {
	case expr.Named:
		r.name(s, context)
	case expr.Call:
		r.call(s, context)
	case expr.Operation:
		for _, arg := range s.Args {
			r.walk(arg, context)
		}
	case expr.Argument:
		r.fail(s, "only a distribution has named arguments", "compare with ==")
	case expr.Loop:
		r.fail(s, "only sum, min and max take a range, as their one argument", "write sum(e for i in a..b)")
	}
}

// fixed resolves a part that must be known before the run, such as an index.
func (r *resolver) fixed(s *expr.Syntax, role string) {
	outer := r.role
	r.role = role
	r.walk(s, constant)
	r.role = outer
}

// ranges resolves subscripts and ranges followed by a condition, and brings their indices into scope.
func (r *resolver) ranges(args []*expr.Syntax) {
	last := len(args) - 1
	for _, s := range args[:last] {
		if s.Form != expr.Range {
			r.fixed(s, "an index")
			continue
		}
		r.fixed(s.Args[0], "a range")
		r.fixed(s.Args[1], "a range")
		if _, ok := r.model.places.index[s.Name]; ok {
			r.fail(s, fmt.Sprintf("the index %s is named like a place", phrase.Quote(s.Name)), "rename the index")
		}
		if slices.Contains(r.scope, s.Name) {
			r.fail(s, fmt.Sprintf("the index %s is in use already", phrase.Quote(s.Name)), "rename this one")
		}
		s.Ref = int32(len(r.scope))
		r.scope = append(r.scope, s.Name)
	}
	r.fixed(args[last], "the condition of a range")
}

var keywords = map[string]float64{
	"true": 1, "false": 0, "immediate": 0, "infinite": math.Inf(1), "infinity": math.Inf(1), "inf": math.Inf(1),
}

func (r *resolver) name(s *expr.Syntax, context context) {
	m := r.model
	if _, isPlace := m.places.index[s.Name]; isPlace || s.Marked {
		r.member(s, &m.places)
		switch context {
		case constant:
			r.fail(s, fmt.Sprintf("%s cannot read the place %s", r.role, phrase.Quote(s.Name)), "use numbers, params and indices")
		case overProbes:
			r.fail(s, fmt.Sprintf("a measure must say how to observe the place %s", phrase.Quote(s.Name)),
				"put it within mean, prob, final or first")
		}
		return
	}
	if slot := slices.Index(r.scope, s.Name); slot >= 0 {
		s.Form = expr.IndexRef
		s.Ref = int32(slot)
		r.formula.indexed = r.formula.indexed || slot < r.outer
	} else if p, ok := m.paramIndex[s.Name]; ok {
		s.Form = expr.ParamRef
		s.Ref = p
		r.formula.params = append(r.formula.params, p)
	} else if value, ok := keywords[strings.ToLower(s.Name)]; ok && !s.Ticked && r.admits(s.Name, value) {
		s.Form = expr.Literal
		s.Value = value
	} else {
		r.unknown(s, context)
	}
	if len(s.Args) > 0 {
		r.fail(s, phrase.Quote(s.Name)+" is not a family, and takes no index", "remove the brackets")
	}
}

// admits keeps a misspelt place such as Inf from passing for a keyword where that makes no sense.
func (r *resolver) admits(keyword string, value float64) bool {
	if strings.EqualFold(keyword, "immediate") {
		return r.role == "a delay" || r.role == "a param"
	}
	return !math.IsInf(value, 0) || slices.Contains([]string{"servers", "a capacity", "a param", "until"}, r.role)
}

const noClock = "no expression can read the clock; let a transition with a fixed delay mark a place at that time"

// foreignNames holds remedies for words that other tools know.
var foreignNames = map[string]string{
	"time": noClock, "now": noClock, "clock": noClock, "unlimited": "write infinite", "yes": "write true", "no": "write false",
	"until": "declare a param for the horizon, and give it to until as well",
}

func (r *resolver) unknown(s *expr.Syntax, context context) {
	m := r.model
	lower := strings.ToLower(s.Name)
	_, isTransition := m.transitions.index[s.Name]
	_, isKeyword := keywords[lower]
	switch {
	case isTransition:
		r.fail(s, phrase.Quote(s.Name)+" is a transition, which has no value", "a measure observes it with throughput or count")
	case lower == "deadlock":
		r.fail(s, "deadlock is not a condition on the marking", "write the measure as first(deadlock)")
	case lower == "immediate" && !s.Ticked:
		r.fail(s, r.role+" cannot be immediate", "write delay: immediate")
	case isKeyword && !s.Ticked:
		r.fail(s, r.role+" cannot be infinite", "give a finite number")
	case slices.ContainsFunc(m.measures, func(e *entry) bool { return e.name == s.Name }):
		r.fail(s, phrase.Quote(s.Name)+" is a measure, which no expression can read", "repeat its expression here")
	case isCallable(lower):
		r.fail(s, fmt.Sprintf("%s needs arguments", lower), "put them in parentheses after it")
	}
	known := slices.AppendSeq(slices.Clone(r.scope), maps.Keys(m.paramIndex))
	what := "param or index"
	if context == overPlaces {
		known = slices.AppendSeq(known, maps.Keys(m.places.index))
		what = "place, param or index"
	}
	remedy := "declare it under params"
	if best, ok := phrase.Nearest(s.Name, slices.Values(append(known, "immediate", "infinite"))); ok {
		remedy = fmt.Sprintf("did you mean %q?", best)
	} else if hint := foreignNames[lower]; hint != "" {
		remedy = hint
	} else if context == overPlaces {
		remedy = "declare it under places or params"
	} else if r.formula.what == "a name" {
		remedy = "write a range as i in 1..3, or put the whole name in backticks"
	}
	r.fail(s, fmt.Sprintf("there is no %s %s", what, phrase.Quote(s.Name)), remedy)
}

// refuseOtherKind refuses a name that c lacks, if it is declared as something else.
func (r *resolver) refuseOtherKind(s *expr.Syntax, c *catalogue) {
	_, isPlace := r.model.places.index[s.Name]
	_, isTransition := r.model.transitions.index[s.Name]
	_, isParam := r.model.paramIndex[s.Name]
	name := phrase.Quote(s.Name)
	switch {
	case isPlace:
		r.fail(s, name+" is a place, not a transition", "name a transition that takes its tokens, or observe it with mean")
	case isTransition && r.formula.what == "an arc":
		r.fail(s, name+" is a transition, not a place", "an arc leads to a place, so put one between the two transitions")
	case isParam:
		r.fail(s, name+" is a param, not a "+c.noun, "name a "+c.noun)
	}
}

// member resolves the name of a place or a transition, with its subscripts.
func (r *resolver) member(s *expr.Syntax, c *catalogue) {
	i, ok := c.index[s.Name]
	if !ok {
		r.refuseOtherKind(s, c)
		remedy := "declare it under " + c.noun + "s"
		if best, ok := phrase.Nearest(s.Name, maps.Keys(c.index)); ok {
			remedy = fmt.Sprintf("did you mean %q?", best)
		} else if r.formula.what == "an arc" && strings.ContainsAny(s.Name[:min(1, len(s.Name))], "0123456789") {
			remedy += ", or write a weight as {P: 2}"
		}
		r.fail(s, fmt.Sprintf("there is no %s %s", c.noun, phrase.Quote(s.Name)), remedy)
	}
	if arity := c.families[i].arity; len(s.Args) != arity {
		remedy := "remove the brackets"
		if arity > 0 {
			remedy = fmt.Sprintf("name one member, or all as %s[*%s]", s.Name, strings.Repeat(", *", arity-1))
		}
		r.fail(s, fmt.Sprintf("%s has %s, and is given %s", phrase.Quote(s.Name), indices(arity), indices(len(s.Args))), remedy)
	}
	s.Form = expr.PlaceRef
	s.Ref = i
	if c == &r.model.transitions {
		s.Form = expr.TransitionRef
	}
	for _, subscript := range s.Args {
		r.fixed(subscript, "an index")
	}
}

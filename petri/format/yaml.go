package format

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/petri"
)

// origin is where a line of generated YAML came from.
type origin struct {
	item *item // nil for the net as a whole
	at   petri.Position
}

// yamlText is a document as YAML.
type yamlText struct {
	bytes.Buffer
	origins  []origin // one for each line
	current  origin
	keywords map[string]string
}

func (y *yamlText) writeLine(parts ...string) {
	for _, part := range parts {
		y.WriteString(part)
	}
	y.WriteByte('\n')
	y.origins = append(y.origins, y.current)
}

// entry starts the lines of an item, the first of its section if index is 0.
func (y *yamlText) entry(section string, index int, it *item, value string) {
	y.current = origin{it, it.at}
	if index == 0 {
		y.writeLine(section, ":")
	}
	if value != "" {
		value = " " + value
	}
	y.writeLine("  ", scalar(it.key()), ":", value)
}

// fits reports whether the YAML stays within the room. A short file can make a long one, by naming long things often.
func (d *document) fits() bool {
	size := 0
	for _, t := range d.transitions {
		size += len(t.rate) + len(t.weight)
		for _, a := range t.arcs {
			size += len(a.place.name)
		}
	}
	return int64(size) <= d.room
}

func (d *document) yaml() *yamlText {
	whole := origin{at: d.line(0)}
	y := &yamlText{current: whole, keywords: map[string]string{immediate: d.keyword(immediate), infinite: d.keyword(infinite)}}
	y.writeLine("name: ", scalar(cmp.Or(oneLine(d.name), baseName(d.file))))
	if d.description != "" {
		y.writeLine("description: ", scalar(d.description))
	}
	for i, p := range d.params {
		y.entry("params", i, &p.item, scalar(p.value))
	}
	for i, p := range d.places {
		tokens := cmp.Or(p.tokens, "0")
		if p.capacity == "" {
			y.entry("places", i, &p.item, scalar(tokens))
		} else {
			y.entry("places", i, &p.item, "{tokens: "+flowScalar(tokens)+", capacity: "+flowScalar(p.capacity)+"}")
		}
	}
	for i, t := range d.transitions {
		y.entry("transitions", i, &t.item, "")
		y.transition(t)
	}
	for i, m := range d.measures {
		y.entry("measures", i, &m.item, scalar(m.value))
	}
	y.current = whole
	for i, s := range d.run {
		if i == 0 {
			y.writeLine("run:")
		}
		y.writeLine("  ", scalar(s.key), ": ", scalar(s.value))
	}
	for i, part := range d.partition {
		if i == 0 {
			y.writeLine("partition:")
		}
		y.writeLine("  - ", scalar(part))
	}
	return y
}

func (y *yamlText) transition(t *transition) {
	for _, f := range t.fields() {
		if !f.isDefault() {
			y.writeLine("    ", f.key, ": ", scalar(cmp.Or(y.keywords[*f.value], *f.value)))
		}
	}
	for kind, key := range arcKeys {
		arcs := mergeArcs(t.arcs, petri.ArcKind(kind))
		if len(arcs) == 0 {
			continue
		}
		y.current.at = t.at
		if len(arcs) == 1 {
			y.current.at = cmp.Or(arcs[0].at, t.at)
		}
		entries := make([]string, len(arcs))
		weighted := slices.ContainsFunc(arcs, func(a arc) bool { return a.weight != "1" })
		for i, a := range arcs {
			if entries[i] = a.place.ref(); weighted {
				entries[i] = flowScalar(entries[i]) + ": " + flowScalar(a.weight)
			}
		}
		if list := strings.Join(entries, ", "); weighted {
			y.writeLine("    ", key, ": {", list, "}")
		} else {
			y.writeLine("    ", key, ": ", scalar(list))
		}
	}
}

// mergeArcs returns the arcs of one kind, with parallel ones joined.
func mergeArcs(arcs []arc, kind petri.ArcKind) (merged []arc) {
	if !slices.ContainsFunc(arcs, func(a arc) bool { return a.kind == kind }) {
		return nil
	}
	weights := map[*place][]string{}
	for _, a := range arcs {
		if a.kind != kind {
			continue
		}
		if weights[a.place] == nil {
			merged = append(merged, a)
		}
		weights[a.place] = append(weights[a.place], cmp.Or(a.weight, "1"))
	}
	for i, a := range merged {
		switch all := weights[a.place]; {
		case kind == petri.Reset:
			merged[i].weight = "1"
		case len(all) == 1:
			merged[i].weight = all[0]
		case kind == petri.Inhibit:
			merged[i].weight = "min(" + strings.Join(all, ", ") + ")"
		case kind == petri.Read:
			merged[i].weight = "max(" + strings.Join(all, ", ") + ")"
		default:
			merged[i].weight = sumOf(all)
		}
	}
	return merged
}

// sumOf returns the sum of expressions.
func sumOf(terms []string) string {
	parts, total, whole := make([]string, len(terms)), uint64(0), true
	for i, text := range terms {
		n, err := strconv.ParseUint(text, 10, 32)
		total, whole = total+n, whole && err == nil
		if parts[i] = text; strings.ContainsAny(text, " <>=") {
			parts[i] = "(" + text + ")"
		}
	}
	if whole {
		return strconv.FormatUint(total, 10)
	}
	return strings.Join(parts, " + ")
}

// scalar returns text as a YAML scalar in block context, plain where that is safe.
func scalar(text string) string { return yamlScalar(text, " _.+-*/%^()<>=!,[]") }

// flowScalar is scalar for use between braces or brackets.
func flowScalar(text string) string { return yamlScalar(text, " _.+-*/%^()<>=") }

func yamlScalar(text, safe string) string {
	plain := text != "" && !strings.HasSuffix(text, " ")
	for i, r := range text {
		allowed := safe
		if i == 0 {
			allowed = "_("
		}
		plain = plain && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(allowed, r))
	}
	if plain && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text) // YAML has all of Go's escapes
}

package yamltree

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/support/textfile"
)

// show writes a tree in flow style, with each scalar in single quotes and each Null as ~.
func show(n *Node) string {
	var parts []string
	switch n.Kind {
	case Null:
		return "~"
	case Scalar:
		return "'" + n.Text + "'"
	case Sequence:
		for i := range n.Items {
			parts = append(parts, show(&n.Items[i]))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	for key, value := range n.Pairs() {
		parts = append(parts, key.Text+": "+show(value))
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

var documents = map[string]string{
	"":                                                 "~",
	"{a: sad(, b: x ` y, c: z `, d: [f(1]}":            "{a: 'sad(', b: 'x ` y', c: 'z `', d: ['f(1']}",
	"0: |1 #0\n1: 0":                                   "{0: ~, 1: '0'}",
	"0: |1\n 0\n1:":                                    "{0: '0', 1: ~}",
	"0: &x 0\n1: [*x,0 0,{a: *x,b: *x}]":               "{0: '0', 1: ['0', '0 0', {a: '0', b: '0'}]}",
	"# only a comment":                                 "~",
	"a: 010\nb: 1e-3\nc: yes\n1: true":                 "{a: '010', b: '1e-3', c: 'yes', 1: 'true'}",
	"a:\nb: ~\nc: null\nd: 'null'":                     "{a: ~, b: ~, c: ~, d: 'null'}",
	"%YAML 1.2\n---\na: 1\n...\n# end":                 "{a: '1'}",
	"a: 1\n---\n":                                      "{a: '1'}",
	"a:\n- 1\n- b: 2\n  c: 3\n-\nd: 4":                 "{a: ['1', {b: '2', c: '3'}, ~], d: '4'}",
	"- - a\n  - b\n- [c]":                              "[['a', 'b'], ['c']]",
	"  a: 1\n  b:\n     c: 2":                          "{a: '1', b: {c: '2'}}",
	"a:\t1\t2\t# tabs\nb  : 3   ":                      "{a: '1\t2', b: '3'}",
	"a: x +\n  y\n   - z\n\n  w\nb: 1":                 "{a: 'x + y - z\nw', b: '1'}",
	"a:\n  on the next line":                           "{a: 'on the next line'}",
	"a: |\n  x: [\n\n  # y\nb: >-\n  p\n  q\n":         "{a: 'x: [\n\n# y', b: 'p q'}",
	"a: \"#P: {\\\"\"\nb: 'it''s'":                     "{a: '#P: {\"', b: 'it's'}",
	"a: it's 5\" #c\nb: 2*#P":                          "{a: 'it's 5\"', b: '2*#P'}",
	"Q[i in 0..n-1, j in 1..2]: `a b`":                 "{Q[i in 0..n-1, j in 1..2]: '`a b`'}",
	"a: {d: uniform(1, 2), in: Q[x, y]}":               "{a: {d: 'uniform(1, 2)', in: 'Q[x, y]'}}",
	"a: [Q[0, *], `x, y`, R[1]]":                       "{a: ['Q[0, *]', '`x, y`', 'R[1]']}",
	"a: {Q[i, j]: min(P,\n  2), b:1}":                  "{a: {Q[i, j]: 'min(P, 2)', b: '1'}}",
	"a: {b, c: , d: [], e: {},}":                       "{a: {b: ~, c: ~, d: [], e: {}}}",
	"a: [b: 1, c] # [":                                 "{a: [{b: '1'}, 'c']}",
	"{\n\t\"a\": [1,\n 2], # c\n\t\"b\":\"é\"\n}":      "{a: ['1', '2'], b: 'é'}",
	"a: &x\n  p: 1\n  q: 2\nb:\n  <<: *x\n  q: 3":      "{a: {p: '1', q: '2'}, b: {p: '1', q: '3'}}",
	"- &x {p: 1}\n- &y {p: 2, q: 2}\n- {<<: [*x, *y]}": "[{p: '1'}, {p: '2', q: '2'}, {p: '1', q: '2'}]",
	"a: &x 1\nb: [*x, *x]":                             "{a: '1', b: ['1', '1']}",
}

func TestDocuments(t *testing.T) {
	for text, want := range documents {
		// A run size of 0 cuts every collection at every entry.
		for _, size := range []int{runSize, 0} {
			if root, err := parse(text, size); err != nil {
				t.Errorf("%q in runs of %d: %v", text, size, err)
			} else if got := show(root); got != want {
				t.Errorf("%q in runs of %d:\n got %s\nwant %s", text, size, got, want)
			}
		}
	}
}

func TestQuotedText(t *testing.T) {
	for quoted, want := range map[string]string{
		"\"x\ty\t\tz\"":                        "x\ty\t\tz",
		"'x\t\n  y'":                           "x y",
		"'x\n  '' '":                           "x ' ",
		"\"x\\ \n  y\"":                        "x  y",
		"\"x \\\n  y\n\n  z\"":                 "x y\nz",
		`"\x41\u00e9\U0001F600\ud83d\ude00"`:   "Aé😀😀",
		`"\0\a\b\t\n\v\f\r\e\ \"\/\\\N\_\L\P"`: "\x00\a\b\t\n\v\f\r\x1b \"/\\\u0085\u00a0\u2028\u2029",
		`'C:\users'`:                           `C:\users`,
	} {
		for format, whole := range map[string]string{"a: %s\nbcde: 1": "{a: '%s', bcde: '1'}", "[%s, 12345]": "['%s', '12345']"} {
			text := fmt.Sprintf(format, quoted)
			if root, err := Parse(text); err != nil {
				t.Errorf("%q: %v", text, err)
			} else if got := show(root); got != fmt.Sprintf(whole, want) {
				t.Errorf("%q is read as %q", text, got)
			}
		}
	}
}

func TestPositionsAndComments(t *testing.T) {
	const text = "# head\né:   x y   \nb: {c: \"q\",\n    d}\ne: #P > 0\nf: 2 * #P\ng: 1 # plain"
	want := "é 2:1|x y 2:6|b 3:1|c 3:5|q 3:8|d 4:5| 4:5 bare|e 5:1| 5:1#P > 0|f 6:1|2 * 6:4#P|g 7:1|1 7:4"
	for _, size := range []int{runSize, 0} {
		root, err := parse(text, size)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		var walk func(n Node)
		walk = func(n Node) {
			if n.Kind == Null || n.Kind == Scalar {
				got = append(got, fmt.Sprintf("%s %d:%d%s%s", n.Text, n.Line, n.Column, n.Comment, map[bool]string{true: " bare"}[n.Bare]))
			}
			for _, item := range n.Items {
				walk(item)
			}
		}
		if walk(*root); strings.Join(got, "|") != want {
			t.Errorf("got  %s\nwant %s", strings.Join(got, "|"), want)
		}
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x]\n"
	for i := 1; i < 40; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
	}
	return text
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, at, says string }{
		{"a: 1\nb: 2\na: 3", "3:1", "given twice, first on line 1"},
		{"{a: 1, 'a': 2}", "1:8", "given twice"},
		{"a: 1\n---\nb: 2", "3:1", "second YAML document"},
		{"guard: ! Busy", "1:8", "write not"},
		{"a: [!!str 1]", "1:5", "tag"},
		{"a:\n\tb: 1", "2:1", "tab"},
		{"a:\n\u00a0b: 1", "2:1", "no-break space"},
		{"a:\n    b: 1\n  c: 2", "3:3", "does not line up"},
		{"a: 1\n  b: 2", "2:3", "has a value already"},
		{"a: 1\nb:2", "2:1", "space after the colon"},
		{"a: Two kinds: x", "1:13", "second colon"},
		{"a: \"x\" y", "1:8", "whole value in quotes"},
		{"a: 'x\nb: 1", "1:4", "quote is never closed"},
		{"a: {b: 1", "1:4", "{ is never closed"},
		{"a: [b}", "1:4", "[ is never closed"},
		{"a: {b: 1\nc: 2", "2:2", "{ on line 1 is never closed"},
		{"a: {b: 1 c: 2}", "1:11", "comma is missing"},
		{"a: {b: Q[1, c: 2}", "1:9", "comma is missing"},
		{"a: {rate: 2 * #P, in: P}", "1:15", "start of a comment"},
		{"a: > 0", "1:4", "block of text"},
		{"a: *x", "1:4", "no anchor"},
		{"a: &x [*x]", "1:8", "no anchor"},
		{"a: &x\nb: *x", "1:4", "marks no value"},
		{"0: {0,,}", "1:7", "entry is missing"},
		{"```yaml\na: 1\n```", "1:1", "Markdown"},
		{"a:\u00a01\nb: 2", "1:1", "no-break space follows"},
		{"a:\n  b:1\n  c: 2", "2:3", "space after the colon"},
		{"- & 0\n-", "1:3", "no name follows"},
		{"- &0{0}\n-", "1:5", "no space follows"},
		{"<<: 1", "1:1", "only mappings"},
		{"[a]: 1", "1:1", "must be text"},
		{"? a\n: 1", "1:1", "not supported"},
		{"a: \x1b", "1:4", "U+001B"},
		{`a: "\q"`, "1:5", `\q starts an escape`},
		{`a: "C:\users\me"`, "1:7", "single quotes"},
		{`a: "C:\Users\somebody"`, "1:7", "single quotes"},
		{"a: \"\\x\"\nb: \"c\"", "1:5", `\x starts an escape`},
		{`a: "\udc00"`, "1:5", "escape"},
		{`a: "\ud83d"`, "1:5", "escape"},
		{`a: "\U00110000"`, "1:5", "escape"},
		{"a: \"x\nb: \"y\"", "1:4", "quote is never closed"},
		{"a: {b: \"x}\nc: {d: \"y\"}", "1:8", "quote is never closed"},
		{"\"a: 1\nb\": 2", "1:1", "quote is never closed"},
		{"&x a: |\n  # text", "1:1", "anchor after the colon"},
		{"a: &x b\n*x : 1", "2:1", "alias cannot be a key"},
		{"a: " + strings.Repeat("[", 100_000), "1:35", "limit of 32"},
		{strings.Repeat("- ", 100_000), "1:65", "limit of 32"},
		{strings.Repeat("k", MaxKeyLength+1) + ": 1", "1:1", "key is longer"},
		{"a: " + strings.Repeat("v", MaxValueLength+1), "1:4", "value is longer"},
		{aliasBomb(), "19:", "aliases repeat more"},
	} {
		_, err := Parse(c.text)
		var fault *Error
		if !errors.As(err, &fault) || !strings.HasPrefix(fmt.Sprintf("%d:%d", fault.Line, fault.Column), c.at) ||
			!strings.Contains(err.Error(), c.says) {
			t.Errorf("%.40q: got %v, want %s and %q", c.text, err, c.at, c.says)
		}
	}
}

func TestLargeCollections(t *testing.T) {
	const entries = 2000
	for _, style := range []struct{ open, entry, close string }{
		{"big:\n", "  k%d: {v: %[1]d}\n", "end: 1"},
		{"big: {\n", "k%d: {v: %[1]d},\n", "}\nend: 1"},
	} {
		text := []byte(style.open)
		for i := range entries {
			text = fmt.Appendf(text, style.entry, i)
		}
		root, err := Parse(string(text) + style.close)
		if err != nil {
			t.Fatal(err)
		}
		i := 0
		for key, value := range root.Items[1].Pairs() {
			if key.Text != "k"+strconv.Itoa(i) || int(key.Line) != i+2 || show(value) != fmt.Sprintf("{v: '%d'}", i) {
				t.Fatalf("entry %d is %s on line %d: %s", i, key.Text, key.Line, show(value))
			}
			i++
		}
		if i != entries || root.Items[2].Text != "end" {
			t.Errorf("%d entries, and then %q", i, root.Items[2].Text)
		}
	}
}

// Where a document is cut into runs must change nothing.
func FuzzParse(f *testing.F) {
	for text := range documents {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := textfile.Decode(data)
		if err != nil {
			return
		}
		whole, err := parse(text, len(text))
		cut, cutErr := parse(text, 0)
		if err == nil && cutErr == nil && fmt.Sprint(whole) != fmt.Sprint(cut) {
			t.Errorf("whole: %+v\ncut:   %+v", whole, cut)
		}
		if (err == nil) != (cutErr == nil) {
			t.Errorf("whole: %v\ncut:   %v", err, cutErr)
		}
	})
}

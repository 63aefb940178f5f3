package expr

// MaxDepth is how deep an expression may nest. A chain of +, -, and or or is one level, however long.
const MaxDepth = 500

// Form says what a Syntax is.
type Form uint8

// The forms. The parser yields the first eight; whoever resolves names turns Named and Call into the later ones.
const (
	Literal   Form = iota // Value, written as Name
	Named                 // Name, with Args as its subscripts
	Star                  // the subscript *
	Operation             // Op over Args
	Call                  // Name in lower case, over Args
	Argument              // Name = Args[0], in a call
	Range                 // Name in Args[0]..Args[1]
	Loop                  // Args[0] over the Ranges that follow, where the last of Args, a condition, holds

	ParamRef      // the param Ref
	IndexRef      // the index variable Ref
	PlaceRef      // members of the family of places Ref
	TransitionRef // members of the family of transitions Ref
	LawCall       // the distribution Ref, with Args in their order
	ProbeCall     // the observation Ref of Args
)

// Syntax is an expression as written.
type Syntax struct {
	Form   Form
	Op     Op
	Marked bool  // a name after #
	Ticked bool  // a name in backticks
	Offset int32 // in bytes, within the text
	Ref    int32
	Size   int32 // of the tree, in nodes
	Value  float64
	Name   string
	Args   []*Syntax
}

// SyntaxError is a fault at a byte offset of an expression's text.
type SyntaxError struct {
	Offset        int
	Cause, Remedy string
}

func (e *SyntaxError) Error() string { return e.Cause + "; " + e.Remedy }

// Parse reads an expression. Its error is a *SyntaxError.
func Parse(text string) (*Syntax, error) { return parse(text, 0, (*parser).expression) }

// ParseList reads names with optional subscripts, between commas, as the Args of the result.
// A name here may start with a digit.
func ParseList(text string) (*Syntax, error) { return parse(text, 0, (*parser).list) }

// ParseSubscripts reads the brackets of a declaration, such as [0, j in 1..n if j != 2], from offset start of text.
// The result's Args are the subscripts, each an expression or a Range, and then the condition, which is 1 if none is given.
func ParseSubscripts(text string, start int) (*Syntax, error) {
	return parse(text, start, (*parser).declaration)
}

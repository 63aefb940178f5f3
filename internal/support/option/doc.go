// Package option lets a message name one of the user's options without knowing how the user gave it.
// A program calls the horizon Options.Until, the command calls it by its flag, and the page by its field's label.
//
// Give the option to [Textf] as an argument. The [Text] remembers where it stands, so no user's text is taken for one:
//
//	remedy := option.Textf("raise %v, or add %v", option.Until, option.Replications.Set("10"))
//	remedy.String()         // raise Options.Until, or add Options.Replications = 10
//	remedy.In(option.Flags) // the same, as the command says it
//
// An error's own strings are in the library's words, and its texts go with it:
//
//	option.Errorf("the chain is too long; raise %v", option.MaxChain)
//	source.ErrorOf(position, cause, remedy) // a *petri.Error
//
// An error type that must not be wrapped keeps the texts itself, and implements [Carrier].
// Either may be wrapped further with %w. Whoever shows the error words it: option.TextOf(err).In(option.Flags).
//
// A note or a warning stays a Text for as long as it can. A function that must return it as a string takes a [Wording].
//
// A Text passes through JSON, so it can go into a checkpoint or to another process.
// A new option is one line in names.go.
package option

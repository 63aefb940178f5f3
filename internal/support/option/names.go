package option

// Name is an option, perhaps with a value.
type Name struct {
	Field string `json:"field,omitempty"` // as a program sets it; empty if only a command has it
	Flag  string `json:"flag"`            // without its dashes
	Value string `json:"value,omitempty"`
}

// The options of reading a net.
var (
	Net         = Name{Field: "LoadOptions.Net", Flag: "net"}
	Constants   = Name{Field: "LoadOptions.Set", Flag: "set"}
	Dialect     = Name{Field: "LoadOptions.Dialect", Flag: "dialect"}
	MaxFileSize = Name{Field: "Limits.MaxFileSize", Flag: "max-file-size"}
	MaxElements = Name{Field: "Limits.MaxElements", Flag: "max-elements"}
)

// The options that say what to simulate.
var (
	Scenario      = Name{Field: "Options.Scenario", Flag: "scenario"}
	Scenarios     = Name{Field: "Grid.Scenarios", Flag: "scenario"}
	Set           = Name{Field: "Options.Set", Flag: "set"}
	Measures      = Name{Field: "Options.Measures", Flag: "measure"}
	Until         = Name{Field: "Options.Until", Flag: "until"}
	Firings       = Name{Field: "Options.Firings", Flag: "firings"}
	Warmup        = Name{Field: "Options.Warmup", Flag: "warmup"}
	AutoWarmup    = Name{Field: "Options.AutoWarmup", Flag: "warmup auto"}
	Seed          = Name{Field: "Options.Seed", Flag: "seed"}
	Replications  = Name{Field: "Options.Replications", Flag: "replications"}
	Precision     = Name{Field: "Options.Precision", Flag: "precision"}
	Level         = Name{Field: "Options.Level", Flag: "level"}
	All           = Name{Field: "Options.All", Flag: "all"}
	Times         = Name{Field: "Options.Times", Flag: "times"}
	Quantiles     = Name{Field: "Options.Quantiles", Flag: "quantiles"}
	Distributions = Name{Field: "Options.Distributions", Flag: "distribution"}
)

// The options that say how.
var (
	LPs             = Name{Field: "Options.LPs", Flag: "lps"}
	Processors      = Name{Field: "Options.Processors", Flag: "processors"}
	Protocol        = Name{Field: "Options.Protocol", Flag: "protocol"}
	Cancel          = Name{Field: "Options.Cancel", Flag: "cancel"}
	Send            = Name{Field: "Options.Send", Flag: "send"}
	Platform        = Name{Field: "Options.Platform", Flag: "platform"}
	Grain           = Name{Field: "Options.Grain", Flag: "grain"}
	MaxChain        = Name{Field: "Options.MaxChain", Flag: "max-chain"}
	MaxTimers       = Name{Field: "Options.MaxTimers", Flag: "max-timers"}
	MaxStates       = Name{Field: "Options.MaxStates", Flag: "max-states"}
	Trace           = Name{Field: "Options.Trace", Flag: "trace"}
	Arrivals        = Name{Field: "Options.Arrivals", Flag: "arrivals"}
	Checkpoint      = Name{Field: "Options.Checkpoint", Flag: "checkpoint"}
	CheckpointEvery = Name{Field: "Options.CheckpointEvery", Flag: "checkpoint-every"}
	Resume          = Name{Field: "Resume", Flag: "resume"}
)

// The credentials for a NATS server.
var (
	Token           = Name{Field: "Credentials.Token", Flag: "nats-token"}
	CredentialsFile = Name{Field: "Credentials.File", Flag: "nats-creds"}
	CA              = Name{Field: "Credentials.CA", Flag: "nats-ca"}
	Cert            = Name{Field: "Credentials.Cert", Flag: "nats-cert"}
	Key             = Name{Field: "Credentials.Key", Flag: "nats-key"}
)

// The options of the worker command, which no program can set.
var (
	Listen            = Name{Flag: "listen"}
	Server            = Name{Flag: "nats"}
	Cores             = Name{Flag: "cores"}
	WorkerMaxFileSize = Name{Flag: "max-file-size"}
)

// JetStream is an option of nats-server.
var JetStream = Name{Flag: "jetstream"}

// The options of the acf and convert commands, which no program can set.
var (
	BlankRows = Name{Flag: "blank-rows"}
	Column    = Name{Flag: "column"}
	Channel   = Name{Flag: "channel"}
	Decimal   = Name{Flag: "decimal"}
	Lags      = Name{Flag: "lags"}
	Order     = Name{Flag: "order"}
	To        = Name{Flag: "to"}
)

// Set returns the option with a value, for a message that says what to give it.
func (n Name) Set(value string) Name {
	n.Value = value
	return n
}

// String spells the option as a program knows it.
func (n Name) String() string {
	switch {
	case n.Field == "":
		return Flags(n)
	case n.Value == "":
		return n.Field
	}
	return n.Field + " = " + n.Value
}

// Wording spells options for one kind of user. Nil stands for the library's own, Name.String.
type Wording func(Name) string

// Flags is the command's Wording.
func Flags(n Name) string {
	if n.Value == "" {
		return "--" + n.Flag
	}
	return "--" + n.Flag + " " + n.Value
}

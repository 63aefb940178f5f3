// Package converted lets petri/format read the YAML that it makes from other tools' files,
// with positions that lead back to those files, and keeps that out of petri's public API.
package converted

// Parse is petri's parseConverted, and is set when petri is initialised.
// Its type cannot be named here, as petri imports this package.
var Parse any

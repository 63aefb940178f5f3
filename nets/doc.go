// Package nets holds the example nets that are built into spnsim, as YAML.
package nets

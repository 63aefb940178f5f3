// Package protocol turns the text of --protocol into controls.
package protocol

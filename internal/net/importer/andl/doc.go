// Package andl reads the uncoloured ANDL of Snoopy and Marcie: sections of statements that end in semicolons.
// One pass declares the names, and a second reads the values, which may mention any of them.
package andl

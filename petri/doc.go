// Package petri says what a timed Petri net is, and reads one from YAML.
//
// [Parse] gives a [Model]: the file as written, with its params, scenarios and families.
// [Model.Bind] gives the params their values and expands the families into a [Net], which is what engines run.
// Every fault in the input is an [*Error] with a position, a cause and a remedy.
//
// A Net's expressions have a type that is internal to this module. Other modules may test them for nil;
// their fields and methods may change in any release.
package petri

// Package measure turns committed records into the values of a net's probes.
//
// A gauge is the total of some places, kept as an integer. A mean is split into gauges and into nonlinear terms over gauges,
// and a record touches only those that it changes. Each integrates on its own and only when it changes, and reading
// disturbs none. So values depend neither on the order of records within an instant, nor on when they are read.
//
// [NewLayout] splits the probes once for a net (split.go), and gives one class to the transitions that change the gauges
// alike (classify.go). For each record, an [Observer] counts its class and moves that class's gauges. When time moves on,
// it evaluates the terms whose gauges have moved. [Observer.Read] adds up the areas.
package measure

// Package memory says whether the process can take more memory, since Go cannot recover once it has tried and failed.
//
// Work that is about to take much calls [Claim] with an estimate, and gives up with the [Shortage] if there is one.
// The room is the least that any limit leaves: those of the control groups, those on address space and data,
// and what the machine has available. A small claim asks the system nothing.
//
// Work that grows as it goes runs under [Stoppable], and is ended in good order by [Stop].
// Work that goes side by side passes a [Gate], which lets fewer through when they do not all fit.
//
// Nothing here changes a setting of the runtime. Estimates leave little for garbage, so a program that
// works close to its limit should keep the collector within [Measure]'s figure, as the command does.
package memory

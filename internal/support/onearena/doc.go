// Package onearena keeps the GNU C library from using up a limit on address space. Only a command may import it.
//
// Where a program is linked with that library, it reserves 64 MiB of addresses for each thread, and never uses them.
// A few cores would so leave nothing for the heap. Only a variable that it reads as the process starts prevents that,
// so under such a limit this package starts the program again with the variable set.
// It imports next to nothing, and so runs before other packages have taken memory.
package onearena

// Package portable computes the same bits on every processor. Whatever feeds a trajectory or a measure uses it in place of package math.
//
// Three things make floating-point results differ between machines, and each has its rule:
//
//   - math.Exp, Log, Pow and their like are written anew for each architecture, and some ask the processor what it can do.
//     Use the functions here. Addition, subtraction, multiplication, division, Sqrt, Mod, Floor and Round are alike everywhere.
//   - The compiler may fuse a product with a sum, even across statements and inlined calls, and so skip a rounding.
//     A conversion forbids that and costs nothing: write float64(a*b) + c.
//   - A float that is NaN or out of range converts to an integer of the architecture's choosing. Check or clamp it first.
//
// The linter holds the code to the first rule, and `.ci/run portable` to the second.
//
// Exp, Log and Pow carry about 60 bits and round once. So they are within 0.55 units in the last place, or 1 for a subnormal result,
// and a result that a float64 can hold, such as 10^3, is exact. Special values are as in package math.
//
// The rest is the little that intervals and forecasts need of a library of statistics, whose own would differ in its last digits.
package portable

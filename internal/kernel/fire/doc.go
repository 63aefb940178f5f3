// Package fire is the firing rule, region by region. The sequential engine and Time Warp both run on it.
//
// Compile turns a net into a Program: one Part for each LP, and the shapes that its regions share. A Machine holds the
// state of one Part in a flat array of words, and takes steps: one timer or one token message, with the immediates that
// then fire in that region. It can undo them too.
//
// Regions are of two kinds. In a station, all transitions have constant rates and take one token from each of its places,
// as in a queue; its steps touch a few words and are undone by computing backwards. Every other region keeps the rates and
// weights of its transitions in sum trees and a list of timers per delay transition, and logs each word before it changes.
// Sprint takes the simplest of those, junctions and servers, without the trees or the log: see role.
package fire

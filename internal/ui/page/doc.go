// Package page is the live page of "spnsim serve": a server, and the static files that it embeds.
//
// A session belongs to one browser tab and outlives its connections. A run writes what it does into a record of fixed
// size, and never waits for a browser. Each connection reads the record at its own rate and sends it as a whole frame,
// so a slow browser misses frames and one that reconnects needs no history.
//
// An edit is read as a run would read it, and drawn (load.go). Start calls spnsim.Run for each protocol (race.go).
// At each GVT round the run's observer plays the round's token messages back at the user's pace, and adds them to the record.
// Errors and notes name the form's fields (wording.go).
package page

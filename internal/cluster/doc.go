// Package cluster lends machines to runs over NATS.
//
// A [Client] is the study.Executor of the process that the user started. It keeps the results, the trace and the checkpoints,
// and a [Worker] keeps nothing. The client starts with a census of the workers, and leaves out any whose release or
// arithmetic (proof.go) is not its own. Work then reaches the others in one of two ways.
//
// Replications and the points of a sweep are jobs (queue.go on the client, slot.go on the worker):
//
//  1. The client puts a ticket in a JetStream work queue, and again for as long as no worker is at the job.
//  2. A worker pulls the ticket, dials the client, and claims the job.
//  3. It runs the job on a study.Local, and sends the outcome. The first outcome counts.
//
// The LPs of one large run are spread over the workers (remote.go and hosts.go on the client, host.go on the worker):
//
//  1. The client sends each host an order and the state to start from. The host compiles the net, and makes its LPs.
//  2. Hosts send token messages straight to each other, and reports to the client, whose coordinator answers with a verdict.
//  3. Now and then the client fetches the committed state. If a host is lost, the others start again from there.
//
// All but tickets and the census goes over links (package link). Whatever comes from the network is checked before it is used (vet.go).
// Errors that NATS reports by callback go to the worker's log and the client's notes (incident.go).
package cluster

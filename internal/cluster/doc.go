// Package cluster lends machines to runs over NATS.
//
// A Client is the process that the user started. It keeps the results, the trace and the checkpoints, and workers keep nothing.
// Replications and the points of a sweep go to them as jobs, through a JetStream work queue. The LPs of one large run are
// spread over them, with the coordinator on the client. All else that they say to each other goes over links (package link).
//
// Whatever comes from the network is checked before it is used.
package cluster

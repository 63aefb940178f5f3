// Package platform runs LPs: on threads, on a modelled machine, or under a scheduler that shuffles them for tests.
package platform

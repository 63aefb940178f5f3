// Package palette holds the colours of Okabe and Ito, which readers with any common colour blindness can tell apart.
package palette

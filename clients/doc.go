// Package clients checks pgflat from its users' side: under ORMs, migration
// tools and other drivers. It is a module of its own, so that none of them
// becomes a dependency of the driver.
package clients

//go:build unix && race

package faults

// memoryMB caps the data of the confined process, with the race detector's shadow of it.
const memoryMB = 3072

//go:build unix && !race

package faults

// memoryMB caps the data of the confined process.
const memoryMB = 768

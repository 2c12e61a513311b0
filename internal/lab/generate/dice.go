// Package generate makes random schemas, rows and queries.
//
// Every query has one right answer: whatever takes rows in order is given a total order. The one
// choice left to the server is which of two equal values, such as 1.0 and 1.00, stands for both,
// and [Query.Canonical] hides that choice in just the columns where it is open.
//
// What can fail for a row stands either behind a guard that the server upholds, or among the outputs that the client
// gets. So whether a query fails hardly depends on its plan, and an error that a rewrite adds is a fault.
package generate

import (
	"math/bits"

	"pgregory.net/rapid"
)

// dice makes every choice. The first alternative is always the simplest, and is where rapid shrinks to.
type dice struct{ t *rapid.T }

var anyNumber = rapid.Uint64()

// below returns a number from 0 to n-1. rapid favours small numbers, so they are spread out by Fibonacci hashing.
func (d dice) below(n int) int {
	high, _ := bits.Mul64(anyNumber.Draw(d.t, "")*0x9E3779B97F4A7C15, uint64(n))
	return int(high)
}

func (d dice) chance(percent int) bool { return d.below(100) >= 100-percent }

func (d dice) oneOf(texts ...string) string { return pick(d, texts) }

// maybe returns text or nothing.
func (d dice) maybe(percent int, text string) string {
	if d.chance(percent) {
		return text
	}
	return ""
}

func pick[T any](d dice, items []T) T { return items[d.below(len(items))] }

// prefer picks an item that is wanted, or any when none is.
func prefer[T any](d dice, items []T, wanted func(T) bool) T {
	if some := where(items, wanted); len(some) > 0 {
		return pick(d, some)
	}
	return pick(d, items)
}

type weighted[T any] struct {
	weight int
	item   T
}

func choose[T any](d dice, options []weighted[T]) T {
	total := 0
	for _, option := range options {
		total += option.weight
	}
	roll, i := d.below(total), 0
	for ; roll >= options[i].weight; i++ {
		roll -= options[i].weight
	}
	return options[i].item
}

func where[T any](items []T, wanted func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

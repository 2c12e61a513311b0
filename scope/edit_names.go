package scope

import (
	"strconv"
	"unicode/utf8"
)

// nameSet hands out names that are not yet taken. It keeps the last suffix tried for each.
type nameSet map[string]int

// PostgreSQL cuts names at 63 bytes, so a suffix needs room.
const longestStem = 52

func (taken nameSet) fresh(want string) string {
	if _, used := taken[want]; !used {
		taken[want] = 1
		return want
	}
	stem := want
	for len(stem) > longestStem {
		_, size := utf8.DecodeLastRuneInString(stem)
		stem = stem[:len(stem)-size]
	}
	for {
		taken[want]++
		name := stem + "_" + strconv.Itoa(taken[want])
		if _, used := taken[name]; !used {
			taken[name] = 1
			return name
		}
	}
}

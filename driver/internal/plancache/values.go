package plancache

import (
	"database/sql/driver"
	"hash/maphash"
	"reflect"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// maxValues is how many literals, and how many arguments, may each set a call apart as an outlier.
const maxValues = 12

// Hash returns the hash of a text.
func Hash(text string) uint64 { return maphash.String(seed, text) }

func atPosition(hash uint64, position int) uint64 {
	return (hash + uint64(position)) * 0x9E3779B97F4A7C15 //nolint:gosec // a hash
}

// HashLiterals appends a hash of each of the first literals, with its position.
func HashLiterals(hashes []uint64, sql string, scanned *scan.Shape) []uint64 {
	for i, l := range scanned.Literals[:min(len(scanned.Literals), maxValues)] {
		hashes = append(hashes, atPosition(Hash(sql[l.Start:l.End]), maxValues+i))
	}
	return hashes
}

// HashArguments does as much for bind values. It calls none of their methods.
func HashArguments(hashes []uint64, args []driver.NamedValue) []uint64 {
	for i, arg := range args[:min(len(args), maxValues)] {
		var hash uint64
		switch value := arg.Value.(type) {
		case string:
			hash = Hash(value)
		case []byte:
			hash = maphash.Bytes(seed, value)
		case int:
			hash = maphash.Comparable(seed, value)
		case int64:
			hash = maphash.Comparable(seed, value)
		default:
			v := reflect.Indirect(reflect.ValueOf(value))
			if !v.IsValid() || !v.Comparable() {
				continue
			}
			if v.CanAddr() {
				value = v.Interface()
			}
			hash = maphash.Comparable(seed, value)
		}
		hashes = append(hashes, atPosition(hash, i))
	}
	return hashes
}

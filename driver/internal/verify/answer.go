package verify

import (
	"database/sql/driver"
	"errors"
	"hash/maphash"
	"io"
	"reflect"
	"strconv"
	"time"
)

// maxKeptRows bounds the hashes that are kept of one answer, whatever its size.
const maxKeptRows = 1 << 16

var seed = maphash.MakeSeed()

// answer sums up the rows of a query.
type answer struct {
	rows int
	bag  uint64 // of the rows, in any order
	keys uint64 // of the sort keys, in their order
	// kept counts the rows by their hash, for the first maxKeptRows.
	kept map[uint64]int
	took time.Duration
}

func (a *answer) sameRows(other *answer) bool { return a.rows == other.rows && a.bag == other.bag }

// eachRow calls visit with the hash of each row, and that of its sort keys.
func eachRow(rows driver.Rows, sortColumns []int, visit func(row, keys uint64)) error {
	values := make([]driver.Value, len(rows.Columns()))
	hashes := make([]uint64, len(values))
	for {
		if err := rows.Next(values); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		var row, keys uint64
		for i, value := range values {
			hashes[i] = hashOf(value)
			row = chain(row, hashes[i])
		}
		for _, column := range sortColumns {
			keys = chain(keys, hashes[column])
		}
		visit(row, keys)
	}
}

func chain(sum, next uint64) uint64 { return maphash.Comparable(seed, [2]uint64{sum, next}) }

func hashOf(value driver.Value) uint64 {
	switch value := value.(type) {
	case []byte:
		return maphash.Bytes(seed, value)
	case time.Time:
		return maphash.Comparable(seed, value.UnixMicro())
	case float64:
		// A sum of floats depends on the order of its terms, in its last digits.
		const digits = 9
		return maphash.String(seed, strconv.FormatFloat(value, 'e', digits, 64))
	}
	if value == nil || !reflect.ValueOf(value).Comparable() {
		return 0
	}
	return maphash.Comparable(seed, value)
}

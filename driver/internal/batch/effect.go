package batch

import (
	"bytes"
	"hash/maphash"
	"strings"

	"github.com/pgflat/pgflat/internal/text/scan"
)

// effect is the set of things that a statement may do beyond reading.
type effect uint8

const (
	writes   effect = 1 << iota // or locks
	changes                     // the session or the schema
	controls                    // the transaction

	reads    effect = 0
	anything        = writes | changes | controls
)

const (
	memoSlots = 64
	// maxText is the length of the longest lookup, and maxMemo that of the longest text that a connection remembers.
	maxText = 16 << 10
	maxMemo = 4 << 10
)

var seed = maphash.MakeSeed()

// statement is what the words of one text tell.
type statement struct {
	sql    string
	effect effect
	// shape is empty unless the statement only reads, and may be looked into.
	shape    string
	hash     uint64
	literals []scan.Literal
}

// read returns a statement that is good until the next read.
func (c *Conn) read(sql string) *statement {
	s := &c.latest
	if len(sql) <= maxMemo {
		s = &c.memos[maphash.String(seed, sql)%memoSlots]
	}
	if s.sql == sql {
		return s
	}
	if len(sql) > maxText || c.scanned.Scan(sql) != nil {
		c.latest = statement{effect: effectOf(scan.Survey(sql), func() []byte { return []byte(sql) })}
		return &c.latest
	}
	scanned := &c.scanned
	*s = statement{sql: sql, literals: append(s.literals[:0], scanned.Literals...)}
	// With inlined keys, each text of a loop is new, and its shape is not.
	hash := maphash.Bytes(seed, scanned.Key)
	known := &c.shapes[hash%memoSlots]
	if *known != string(scanned.Key) {
		if s.effect = effectOf(scanned.Summary, func() []byte { return scanned.Key }); s.effect != reads {
			return s
		}
		*known = string(scanned.Key)
	}
	if scanned.Features&(scan.OptOut|scan.Hint) == 0 {
		s.shape, s.hash = *known, hash
	}
	return s
}

func effectOf(summary scan.Summary, text func() []byte) effect {
	switch {
	case summary.Features&scan.Several != 0, summary.Verb == scan.VerbOther && summary.MayChangeState:
		return anything // a procedure may commit, and a prepared statement's name may stand for COMMIT
	case summary.Verb == scan.VerbTransactionControl:
		return controls | writes // COMMIT PREPARED shows what another connection wrote
	case summary.Verb == scan.VerbOther:
		return changes
	case summary.MayChangeState:
		return writes | changes
	}
	e := reads
	if summary.Writes || summary.Verb != scan.VerbSelect {
		e = writes
	}
	return e | effectOfWords(text(), summary.Features&scan.Call != 0)
}

// effectOfWords finds what the scanner lets pass because no rewrite depends on it. A name that only looks alike costs a batch at worst.
func effectOfWords(text []byte, calls bool) (e effect) {
	afterFor := false
	for word := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r != '_' && (r|' ' < 'a' || r|' ' > 'z') }) {
		is := func(name string) bool { return len(word) == len(name) && strings.EqualFold(string(word), name) }
		switch {
		case afterFor && (is("update") || is("share") || is("no") || is("key")):
			e |= writes
		case !calls:
		case is("set_config"):
			e |= changes
		case is("nextval"), is("setval"), len(word) > len("pg_advisory") && bytes.Contains(bytes.ToLower(word), []byte("advisory")):
			e |= writes
		}
		afterFor = is("for")
	}
	return e
}

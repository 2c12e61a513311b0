package scan

import (
	"encoding/binary"
	"strings"
)

// word is what the scanners know of a token: which keyword or mark it is.
type word uint8

const (
	wordNone word = iota // the start of the statement
	wordName
	wordValue // a literal or a parameter
	wordOperator
	wordDot
	wordCast
	wordComma
	wordOpen
	wordClose

	// Keywords from here on. A parenthesis after one opens no call.
	wordSyntax // one that needs no entry of its own
	wordInfix  // one that joins operands as an operator does
	wordAnd
	wordAs
	wordBetween
	wordBranch // WHEN, THEN, ELSE
	wordCase
	wordClause // one that only ends the clause before it
	wordDelete
	wordDistinct
	wordEnd
	wordFrom
	wordGroup
	wordInsert
	wordInto
	wordIs
	wordJoin
	wordJoinKind
	wordMerge
	wordNot
	wordOn
	wordOr
	wordOrder
	wordOrdinality
	wordQualifiedOperator
	wordRecursive
	wordRows // VALUES, TABLE
	wordSelect
	wordSet
	wordSetOperation
	wordUescape
	wordUpdate
	wordUsing
	wordWith
	wordWithin
)

var keywords = newKeywordTable(map[word]string{
	wordSyntax: `all any array asymmetric bit both by cast char character coalesce conflict cube current_time
		current_timestamp dec decimal exists extract filter first float greatest grouping groups interval lateral leading
		least localtime localtimestamp materialized nchar next normalize nullif numeric only over overlay placing position
		range repeatable rollup row rows second sets some substring symmetric time timestamp to trailing treat trim
		varchar variadic varying zone`,
	wordInfix:    "at collate escape ilike in isnull like notnull overlaps similar",
	wordBranch:   "when then else",
	wordClause:   "where having window limit offset fetch for returning",
	wordJoinKind: "cross full inner left natural outer right",
	wordRows:     "values table", wordSetOperation: "union intersect except",
	wordAnd: "and", wordAs: "as", wordBetween: "between", wordCase: "case", wordDelete: "delete",
	wordDistinct: "distinct", wordEnd: "end", wordFrom: "from", wordGroup: "group", wordInsert: "insert",
	wordInto: "into", wordIs: "is", wordJoin: "join", wordMerge: "merge", wordNot: "not", wordOn: "on",
	wordOr: "or", wordOrder: "order", wordOrdinality: "ordinality", wordQualifiedOperator: "operator",
	wordRecursive: "recursive", wordSelect: "select", wordSet: "set", wordUescape: "uescape",
	wordUpdate: "update", wordUsing: "using", wordWith: "with", wordWithin: "within",
})

// keywordTable is an open hash table on a word's first eight bytes. Every word
// of every statement is looked up, which a Go map would make several times dearer.
type keywordTable [1 << keywordBits]struct {
	head uint64
	word word
	size uint8
	tail [10]byte
}

const keywordBits = 10

func newKeywordTable(spellings map[word]string) *keywordTable {
	table := new(keywordTable)
	for w, list := range spellings {
		for _, text := range strings.Fields(list) {
			head := wordHead(fewBytes(text), len(text))
			slot := keywordSlot(head)
			for table[slot].head != 0 {
				slot = (slot + 1) % len(table)
			}
			entry := &table[slot]
			entry.head, entry.word, entry.size = head, w, uint8(len(text))
			copy(entry.tail[:], text[min(8, len(text)):])
		}
	}
	return table
}

func keywordSlot(head uint64) int { return int(head * 0x9E3779B97F4A7C15 >> (64 - keywordBits)) }

// wordHead keeps, of eight bytes, those of a word of the given size, in lower case.
func wordHead(bytes uint64, size int) uint64 {
	return (bytes | 0x2020202020202020) & (^uint64(0) >> ((64 - 8*min(8, size)) & 63))
}

func eightBytes(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// fewBytes is eightBytes for a text that may be shorter.
func fewBytes(s string) uint64 {
	var padded [8]byte
	copy(padded[:], s)
	return binary.LittleEndian.Uint64(padded[:])
}

// find returns the keyword that sql[start:end] spells, or wordName.
func (t *keywordTable) find(sql string, start, end int) word {
	var head uint64
	if rest := sql[start:]; len(rest) >= 8 {
		head = wordHead(eightBytes(rest), end-start)
	} else {
		head = wordHead(fewBytes(rest), end-start)
	}
	for slot := keywordSlot(head); t[slot].head != 0; slot = (slot + 1) & (len(t) - 1) {
		entry := &t[slot]
		if entry.head != head || int(entry.size) != end-start {
			continue
		}
		if entry.size <= 8 || strings.EqualFold(sql[start+8:end], string(entry.tail[:entry.size-8])) {
			return entry.word
		}
	}
	return wordName
}

// keywordSizes has, for each first letter, a bit for each length of a keyword.
var keywordSizes = func() (sizes [32]uint32) {
	for _, entry := range keywords {
		sizes[entry.head%32] |= 1 << entry.size
	}
	return sizes
}()

// mayBeKeyword rules out most names at a glance.
func mayBeKeyword(first byte, size int) bool { return keywordSizes[first%32]>>(size&31)&1 != 0 }

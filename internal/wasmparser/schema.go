//go:build !cgo

package wasmparser

import (
	_ "embed"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/reflect/protoreflect"
)

//go:embed numbers.txt
var numbersText string

// numbers holds v6's number for each field of a message, or each value of an enum.
type numbers map[protoreflect.Name]int

func readNumbers() map[protoreflect.Name]numbers {
	all := map[protoreflect.Name]numbers{}
	for line := range strings.Lines(numbersText) {
		owner, members, _ := strings.Cut(strings.TrimSpace(line), " ")
		own := numbers{}
		for member := range strings.FieldsSeq(members) {
			name, digits, _ := strings.Cut(member, "=")
			if number, err := strconv.Atoi(digits); err == nil {
				own[protoreflect.Name(name)] = number
			}
		}
		all[protoreflect.Name(owner)] = own
	}
	return all
}

// pair is one message's mapping in each direction.
type pair struct{ toV5, toV6 mapping }

type pairing struct {
	v6    map[protoreflect.Name]numbers
	pairs map[protoreflect.Name]*pair
}

// pairSchemas returns the mappings of ParseResult, and so of all beneath it.
func pairSchemas() *pair {
	p := pairing{v6: readNumbers(), pairs: map[protoreflect.Name]*pair{}}
	return p.message((*pg.ParseResult)(nil).ProtoReflect().Descriptor())
}

func (p pairing) message(v5 protoreflect.MessageDescriptor) *pair {
	if known := p.pairs[v5.Name()]; known != nil {
		return known
	}
	both := &pair{mapping{}, mapping{}}
	p.pairs[v5.Name()] = both
	for name, number := range p.v6[v5.Name()] {
		v6 := protowire.Number(number)
		switch field := v5.Fields().ByName(name); {
		case field != nil:
			both.toV5[v6], both.toV6[field.Number()] = p.field(field, v6)
		case strings.HasSuffix(string(name), "location"):
			both.toV5[v6] = target{drop: true}
		case name == "match_kind":
			p.matchKind(both, v5.Fields().ByName("matched").Number(), v6)
		}
	}
	return both
}

func (p pairing) field(v5 protoreflect.FieldDescriptor, v6 protowire.Number) (toV5, toV6 target) {
	toV5, toV6 = target{number: v5.Number()}, target{number: v6}
	switch {
	case v5.Message() != nil:
		inner := p.message(v5.Message())
		toV5.message, toV6.message = inner.toV5, inner.toV6
	case v5.Enum() != nil:
		toV5.values, toV6.values = map[uint64]uint64{}, map[uint64]uint64{}
		for name, number := range p.v6[v5.Enum().Name()] {
			if value := v5.Enum().Values().ByName(name); value != nil {
				toV5.values[uint64(number)], toV6.values[uint64(value.Number())] = uint64(value.Number()), uint64(number)
			}
		}
	}
	return toV5, toV6
}

// matchKind pairs MERGE's boolean with the enum that replaced it. A false is
// not encoded at all, so the way to v6 starts from a default.
func (p pairing) matchKind(both *pair, v5, v6 protowire.Number) {
	kinds := p.v6["MergeMatchKind"]
	matched, unmatched := uint64(kinds["MERGE_WHEN_MATCHED"]), uint64(kinds["MERGE_WHEN_NOT_MATCHED_BY_TARGET"])
	both.toV5[v6] = target{number: v5, values: map[uint64]uint64{matched: 1, unmatched: 0}}
	both.toV6[v5] = target{number: v6, values: map[uint64]uint64{1: matched}}
	both.toV6[defaultField] = target{number: v6, values: map[uint64]uint64{0: unmatched}}
}

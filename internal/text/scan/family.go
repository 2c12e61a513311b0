package scan

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// Family is what shapes have in common that differ only in the lengths of their IN lists.
// A list of one is apart, because PostgreSQL reads it as an equality.
type Family struct {
	Key string
	// Slots numbers the places of $1, $2 and so on alike throughout the family. The parameters of one list share a slot.
	Slots []int
}

// keyPart is a word, a mark, a parameter, or the trace of a literal in a shape's Key.
type keyPart []byte

func (p keyPart) isParameter() bool { return len(p) > 1 && p[0] == '$' }
func (p keyPart) isValue() bool     { return p[0] == 0 || p.isParameter() }
func (p keyPart) is(text string) bool {
	return len(p) == len(text) && bytes.EqualFold(p, []byte(text))
}

// splitKey leaves out the spaces, which are no part of a family's key.
func splitKey(key []byte) (parts []keyPart) {
	text := string(key)
	for i := 0; i < len(text); {
		end := i + 1
		switch b := text[i]; {
		case b == 0 && LiteralKind(text[end]) == Verbatim:
			end += strings.IndexByte(text[end:], 0) + 1
		case b == 0:
			end++
		case b == '"':
			end, _ = endOfQuotedName(text, i)
		case b == '$':
			end, _ = endOfParameter(text, i)
		case classes[b] == classLetter:
			end = endOfWord(text, i)
		case classes[b] == classOperator:
			end = endOfOperator(text, i)
		}
		if text[i] != ' ' {
			parts = append(parts, key[i:end])
		}
		i = end
	}
	return parts
}

// Family returns the family of a shape that was scanned without an error.
func (s *Shape) Family() Family {
	parts := splitKey(s.Key)
	f := familyBuilder{slots: map[string]int{}}
	for _, part := range parts {
		if part.isParameter() {
			number := parameterNumber(part)
			f.uses = append(f.uses, make([]int, max(number-len(f.uses), 0))...)
			f.uses[number-1]++
		}
	}
	f.Slots = slices.Repeat([]int{-1}, len(f.uses))
	for i := 0; i < len(parts); i++ {
		f.write(parts[i])
		if parts[i].is("(") && i > 0 && parts[i-1].is("in") {
			i += f.collapse(parts[i+1:])
		}
	}
	f.Key = string(f.key)
	return f.Family
}

// maxParameters is the most that the protocol can bind. A higher number is the server's to refuse.
const maxParameters = 65535

func parameterNumber(p keyPart) int {
	number, _ := strconv.Atoi(string(p[1:]))
	return min(max(number, 1), maxParameters)
}

type familyBuilder struct {
	Family
	key   []byte
	uses  []int
	slots map[string]int
}

func (f *familyBuilder) write(part keyPart) {
	if part.isParameter() {
		part = strconv.AppendInt([]byte("$"), int64(f.assign(part, string(part))), 10)
	}
	f.key = append(append(f.key, part...), ' ')
}

func (f *familyBuilder) assign(parameter keyPart, place string) int {
	slot, known := f.slots[place]
	if !known {
		slot = len(f.slots)
		f.slots[place] = slot
	}
	f.Slots[parameterNumber(parameter)-1] = slot
	return slot
}

// collapse writes each kind of item in a list of values once, and returns how many parts the list took.
// An item is a literal, or a parameter that stands nowhere else, with any sign or cast.
func (f *familyBuilder) collapse(parts []keyPart) (taken int) {
	type member struct {
		parameter keyPart
		kind      int
	}
	var kinds []string
	var members []member
	for items := 1; ; items++ {
		value, kind, length := f.item(parts[taken:])
		if length == 0 {
			return 0
		}
		if !slices.Contains(kinds, string(kind)) {
			kinds = append(kinds, string(kind))
		}
		if value.isParameter() {
			members = append(members, member{value, slices.Index(kinds, string(kind))})
		}
		if taken += length; !parts[taken].is(",") {
			if items == 1 {
				return 0
			}
			break
		}
		taken++
	}
	for _, m := range members {
		f.assign(m.parameter, strconv.Itoa(len(f.key))+kinds[m.kind])
	}
	f.key = append(append(f.key, strings.Join(kinds, ",")...), "... "...)
	return taken
}

// item reads one item of a list up to its comma or parenthesis. The length is zero if it is no plain value.
func (f *familyBuilder) item(parts []keyPart) (value keyPart, kind []byte, length int) {
	for i, part := range parts {
		switch {
		case value != nil && (part.is(",") || part.is(")")):
			return value, kind, i
		case value == nil && part.isParameter() && f.uses[parameterNumber(part)-1] == 1:
			value, kind = part, append(kind, '$')
		case value == nil && part[0] == 0 && LiteralKind(part[1]) != Verbatim:
			value, kind = part, append(kind, part...)
		case value == nil && part.is("-"):
		case value != nil && (part.is(":") || i > 0 && parts[i-1].is(":") && !part.isValue()):
			kind = append(kind, part...)
		default:
			return nil, nil, 0
		}
	}
	return nil, nil, 0
}

//go:build !cgo

package wasmparser

import (
	"errors"

	"google.golang.org/protobuf/encoding/protowire"
)

var errNoCounterpart = errors.New("tree holds what the other version of the grammar lacks")

// mapping says what becomes of each field of a message.
type mapping map[protowire.Number]target

// defaultField is no field's number. Its target is written first, for a later field to override.
const defaultField = 0

type target struct {
	number  protowire.Number
	drop    bool
	message mapping           // for a message
	values  map[uint64]uint64 // for an enum
}

// transcode appends to out the encoded message in, renumbered. Messages may nest as deep as room.
func (m mapping) transcode(out, in []byte, room int) ([]byte, error) {
	if room == 0 {
		return nil, ErrTooDeep
	}
	if first, ok := m[defaultField]; ok {
		out = protowire.AppendVarint(protowire.AppendTag(out, first.number, protowire.VarintType), first.values[0])
	}
	for len(in) > 0 {
		number, wire, tagSize := protowire.ConsumeTag(in)
		to, known := m[number]
		if tagSize < 0 || !known {
			return nil, errNoCounterpart
		}
		size := protowire.ConsumeFieldValue(number, wire, in[tagSize:])
		if size < 0 {
			return nil, protowire.ParseError(size)
		}
		var err error
		if out, err = to.append(out, wire, in[tagSize:tagSize+size], room); err != nil {
			return nil, err
		}
		in = in[tagSize+size:]
	}
	return out, nil
}

func (to target) append(out []byte, wire protowire.Type, value []byte, room int) ([]byte, error) {
	if to.drop {
		return out, nil
	}
	out = protowire.AppendTag(out, to.number, wire)
	switch {
	case to.message != nil && wire == protowire.BytesType:
		content, _ := protowire.ConsumeBytes(value)
		return to.message.appendWithLength(out, content, room-1)
	case to.values != nil:
		from, _ := protowire.ConsumeVarint(value)
		mapped, known := to.values[from]
		if !known {
			return nil, errNoCounterpart
		}
		return protowire.AppendVarint(out, mapped), nil
	}
	return append(out, value...), nil
}

// appendWithLength pads the length to four bytes, so that it can be filled in without moving the content.
func (m mapping) appendWithLength(out, content []byte, room int) ([]byte, error) {
	start := len(out) + 4
	out, err := m.transcode(append(out, 0, 0, 0, 0), content, room)
	if err != nil {
		return nil, err
	}
	size := len(out) - start
	out[start-4], out[start-3], out[start-2], out[start-1] = byte(size)|0x80, byte(size>>7)|0x80, byte(size>>14)|0x80, byte(size>>21)
	return out, nil
}

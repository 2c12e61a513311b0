package transport

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// joining puts together the pieces into which container runtimes cut a long line. All but the last come as Cut.
type joining struct {
	open  map[string]*pieces // by stream
	bytes int
}

type pieces struct {
	first Line
	text  strings.Builder
	bytes int
}

func (j *joining) take(l Line, give func(Line)) error {
	p := j.open[l.Stream]
	switch {
	case p == nil && !l.Cut:
		give(l)
		return nil
	case p == nil:
		if p = (&pieces{first: l}); j.open == nil {
			j.open = map[string]*pieces{}
		}
		j.open[l.Stream] = p
		p.bytes = len(l.Stream)
		j.bytes += p.bytes
	}
	p.bytes, j.bytes = p.bytes+len(l.Text), j.bytes+len(l.Text)
	if j.bytes > MaxLine {
		return tooLong(p.first.Number)
	}
	p.text.WriteString(l.Text)
	if l.Cut {
		return nil
	}
	delete(j.open, l.Stream)
	j.bytes -= p.bytes
	l.Number, l.Text, l.Continues = p.first.Number, p.text.String(), p.first.Continues
	give(l)
	return nil
}

func (j *joining) finish(give func(Line)) {
	byNumber := func(a, b *pieces) int { return cmp.Compare(a.first.Number, b.first.Number) }
	for _, p := range slices.SortedFunc(maps.Values(j.open), byNumber) {
		p.first.Text = p.text.String()
		give(p.first)
	}
}

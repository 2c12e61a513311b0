package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input/transport"
)

const (
	// headSize is how much of a file tells its encoding.
	headSize      = 64 << 10
	byteOrderMark = "\uFEFF"
	// endOfFile is the Ctrl-Z that some Windows tools append.
	endOfFile = 0x1a
)

// marks lists UTF-32 first, since its little-endian mark starts like UTF-16's.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

// CheckEncoding reports whether name can be used as Options.Encoding.
func CheckEncoding(name string) error {
	_, err := namedEncoding(name)
	return err
}

// namedEncoding leaves UTF-8 undecoded, so that bad bytes are reported and not replaced.
func namedEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return encoding.Nop, nil
	}
	if number, ok := strings.CutPrefix(strings.ToLower(name), "win"); ok && !strings.HasPrefix(number, "dows") {
		name = "windows-" + number // PostgreSQL's spelling
	}
	e, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q: try utf-8, windows-1252, iso-8859-2 or shift_jis", name)
	}
	if e == unicode.UTF8 {
		return encoding.Nop, nil
	}
	return e, nil
}

// decode returns the text of r as UTF-8, with \n for every line end.
func decode(r io.Reader, encodingName string) (io.Reader, error) {
	fallback, err := namedEncoding(encodingName)
	if err != nil {
		return nil, err
	}
	if r, err = transport.Decompress(r); err != nil {
		return nil, err
	}
	raw, head, err := peek(r)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(head, byteOrderMark) {
		_, _ = raw.Discard(len(byteOrderMark)) // they are in the buffer
		fallback = encoding.Nop
	}
	text, head, err := peek(encodingOf(head, fallback).NewDecoder().Reader(raw))
	if err != nil {
		return nil, err
	}
	if isBinary(head) {
		return nil, errors.New("this is not a text file: give SQL or a log")
	}
	firstLine, _, _ := strings.Cut(head, "\n")
	return transform.NewReader(text, &lineEnds{loneCR: strings.Contains(strings.TrimRight(firstLine, "\r"), "\r")}), nil
}

func peek(r io.Reader) (*bufio.Reader, string, error) {
	buffered := bufio.NewReaderSize(r, headSize)
	head, err := buffered.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, "", err
	}
	return buffered, string(head), nil
}

func encodingOf(head string, fallback encoding.Encoding) encoding.Encoding {
	for _, mark := range marks {
		if strings.HasPrefix(head, mark.bytes) {
			return mark.encoding
		}
	}
	// SQL is mostly ASCII, which in UTF-16 has a zero in every other byte.
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	switch many := len(head) / 4; {
	case zeros[1] > many && zeros[0] < zeros[1]/8+1:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > many && zeros[1] < zeros[0]/8+1:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return fallback
}

func isBinary(head string) bool {
	controls := 0
	for _, b := range []byte(head) {
		if b < '\t' {
			controls++
		}
	}
	return controls > 4 && controls > len(head)/50
}

// lineEnds turns CRLF into LF. A lone CR is data, unless the first line ends with one.
type lineEnds struct {
	transform.NopResetter
	loneCR bool
}

func (l *lineEnds) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if written == len(dst) {
			return written, read, transform.ErrShortDst
		}
		b := src[read]
		if b == '\r' || b == endOfFile {
			const mostCRs = 2 // a CRLF file that was converted again has two
			rest := src[read+1:]
			if len(rest) < mostCRs && !atEOF {
				return written, read, transform.ErrShortSrc
			}
			if len(rest) == 0 && (b == endOfFile || !l.loneCR) || b == '\r' && len(rest) > 0 && (rest[0] == '\n' || bytes.HasPrefix(rest, []byte("\r\n"))) {
				read++
				continue
			}
			if b == '\r' && l.loneCR {
				b = '\n'
			}
		}
		dst[written] = b
		written, read = written+1, read+1
	}
	return written, read, nil
}

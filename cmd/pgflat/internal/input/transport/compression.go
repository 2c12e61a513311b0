package transport

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/xi2/xz"
)

// maxWindow bounds the memory that a file's header can ask for. It is enough for xz -9 and zstd --long.
const maxWindow = 128 << 20

var bzip2Magic = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

// Decompress returns what r holds, if it is compressed with gzip, bzip2, xz or zstd, and else r's own bytes.
func Decompress(r io.Reader) (io.Reader, error) {
	const mostLayers, tarMagicEnd = 3, 262
	for range mostLayers + 1 {
		raw := bufio.NewReader(r)
		start, err := raw.Peek(tarMagicEnd)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		var name string
		switch head := string(start); {
		case strings.HasPrefix(head, "\x1f\x8b"):
			name = "gzip"
			r, err = gzip.NewReader(raw)
		case bzip2Magic.MatchString(head):
			name, r, err = "bzip2", bzip2.NewReader(raw), nil
		case strings.HasPrefix(head, "\xfd7zXZ\x00"):
			name = "xz"
			r, err = xz.NewReader(raw, maxWindow)
		case strings.HasPrefix(head, "\x28\xb5\x2f\xfd"), strings.HasPrefix(head, "\x50\x2a\x4d\x18"):
			name = "zstd" // with no concurrency it starts no goroutine, and needs no Close
			r, err = zstd.NewReader(raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		case strings.HasPrefix(head, "PK\x03\x04"), strings.HasPrefix(head, "7z\xbc\xaf"), strings.HasSuffix(head, "\x00ustar"):
			return nil, errors.New("this is an archive: unpack it, and name the files in it")
		default:
			return raw, nil
		}
		unpacked := unpacking{r, name}
		if err != nil {
			return nil, unpacked.explain(err)
		}
		r = unpacked
	}
	return nil, fmt.Errorf("this file is compressed more than %d times over", mostLayers)
}

// unpacking names the cause of a decompressor's errors.
type unpacking struct {
	reader io.Reader
	name   string
}

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = u.explain(err)
	}
	return n, err
}

func (u unpacking) explain(err error) error {
	if errors.Is(err, xz.ErrMemlimit) || errors.Is(err, zstd.ErrWindowSizeExceeded) {
		return fmt.Errorf("unpacking this %s file needs more than the limit of %d MiB: unpack it first", u.name, maxWindow>>20)
	}
	return fmt.Errorf("this %s file is cut short or damaged: %w", u.name, err)
}

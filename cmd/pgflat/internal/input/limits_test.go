package input_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/input"
)

func readAll(r io.Reader) (all []input.Statement, err error) {
	file, err := input.Open(r, input.Options{})
	if err == nil {
		err = file.Read(func(s input.Statement) error { all = append(all, s); return nil })
	}
	return all, err
}

// endless repeats a text, and counts how much was asked for.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.read%len(e.text):])
	e.read += n
	return n, nil
}

func TestEndlessInputIsRefusedAtALimit(t *testing.T) {
	words := strings.Repeat("x", 4000)
	for start, repeated := range map[string]string{
		"":                         words,
		"SELECT '":                 words + ";\n",
		"LOG:  statement: SELECT ": words + "\n\t",
		"query,calls\n\"":          words + "\n",
		"{\n":                      `"a": "` + words + "\",\n",
		"\n":                       stamp + " stderr P " + words + "\n",
	} {
		rest := &endless{text: repeated}
		all, err := readAll(io.MultiReader(strings.NewReader(start), rest))
		if err == nil || !strings.Contains(err.Error(), "limit of 16 MiB") || rest.read > 24<<20 {
			t.Errorf("%q: error %v after %d bytes", start, err, rest.read)
		}
		for _, s := range all {
			if s.SQL != "" {
				t.Errorf("%q: took %.40q for whole", start, s.SQL)
			}
		}
	}
	if _, err := readAll(strings.NewReader(`{"a":[` + strings.Repeat("{},", 600_000))); err == nil || !strings.Contains(err.Error(), "limit of 500000 values") {
		t.Error(err)
	}
}

func TestRowsOfADumpHaveNoLimit(t *testing.T) {
	rows := "\n" + strings.Repeat(strings.Repeat("x", 4000)+"\n", 6000) + `\.`
	all, err := readAll(strings.NewReader("COPY t FROM stdin;" + rows + "\nSELECT 1;"))
	var data strings.Builder
	for _, s := range all {
		data.WriteString(s.Data)
	}
	if err != nil || len(all) < 3 || data.String() != rows || all[len(all)-1].SQL != "SELECT 1" || all[len(all)-1].Line != 6003 {
		t.Errorf("%d entries with %d of %d bytes, %v", len(all), data.Len(), len(rows), err)
	}
}

func compressed[W io.WriteCloser](t *testing.T, text string, compressor func(io.Writer) W) string {
	t.Helper()
	var out bytes.Buffer
	w := compressor(&out)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return out.String()
}

func newZstd(w io.Writer) *zstd.Encoder {
	encoder, _ := zstd.NewWriter(w) // only an option can fail
	return encoder
}

func TestCompressedLogsAreReadWholeOrRefused(t *testing.T) {
	files := []string{compressed(t, removeLog, newZstd), compressed(t, compressed(t, removeLog, newZstd), gzip.NewWriter)}
	for _, name := range []string{"testdata/delete.log.bz2", "testdata/delete.log.xz"} {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, string(data))
	}
	for _, data := range files {
		expectSQL(t, data+data, remove, remove)
		if all, err := readAll(strings.NewReader(data[:len(data)-12])); err == nil || !strings.Contains(err.Error(), "cut short or damaged") || len(all) > 0 {
			t.Errorf("%q: %v, %v", data, all, err)
		}
	}

	long := compressed(t, strings.Repeat(removeLog, 20_000), gzip.NewWriter)
	all, err := readAll(strings.NewReader(long[:len(long)/2]))
	if err == nil || len(all) == 0 || all[len(all)-1].Fault == nil || all[len(all)-2].SQL != remove {
		t.Errorf("%d statements, %v", len(all), err)
	}
	if _, err := readAll(strings.NewReader("PK\x03\x04")); err == nil || !strings.Contains(err.Error(), "unpack") {
		t.Errorf("a zip file: %v", err)
	}
}

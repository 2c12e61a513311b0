package demo

import (
	"fmt"
	"io"
	"strings"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/terminal"
	"github.com/pgflat/pgflat/internal/text/scan"
	"github.com/pgflat/pgflat/internal/text/units"
)

// screen prints the demo, and keeps the first error in doing so.
type screen struct {
	out    io.Writer
	colors terminal.Colors
	err    error
}

func (s *screen) printf(format string, args ...any) {
	if s.err == nil {
		_, s.err = fmt.Fprintf(s.out, format, args...)
	}
}

func (s *screen) note(text string) { s.printf("%s\n", s.colors.Dim(text)) }

func (s *screen) field(label, text string) {
	s.printf("   %s %s\n", s.colors.Dim(fmt.Sprintf("%-7s", label)), strings.ReplaceAll(text, "\n", "\n           "))
}

func (s *screen) exhibit(number int, e exhibit) {
	s.printf("\n%s\n\n", s.colors.Bold(fmt.Sprintf("%d. %s", number, e.title)))
	s.field("before", scan.Format(e.statement.SQL))
	s.printf("\n")
	if e.sent == e.statement.SQL {
		s.field("after", "sent as written: no rewrite won here")
	} else {
		s.field("after", s.colors.Green(scan.Format(e.sent)))
		s.printf("\n")
		s.field("rules", strings.Join(e.rules, ", "))
	}
	s.field("time", fmt.Sprintf("%s on pgx, %s on pgflat: %s", units.Duration(e.bare), units.Duration(e.flat), s.colors.Bold(e.speedUp())))
	s.field("rows", fmt.Sprintf("match (%d)", e.rows))
}

func (s *screen) loop(number int, l loopExhibit) {
	s.printf("\n%s\n\n", s.colors.Bold(fmt.Sprintf("%d. %s", number, l.title)))
	s.field("before", fmt.Sprintf("%s\nand then, for each of the %d:\n%s", someCustomers, loopCustomers, ordersOfCustomer))
	s.printf("\n")
	s.field("after", s.colors.Green(fmt.Sprintf("with pgflat_batch=on, %s answered %d of those calls", units.Counted(l.batches, "statement"), l.served)))
	s.printf("\n")
	s.field("time", fmt.Sprintf("%s on pgx, %s on pgflat: %s, and more over a network", units.Duration(l.bare), units.Duration(l.flat), s.colors.Bold(l.speedUp())))
	s.field("rows", fmt.Sprintf("match (%d)", l.rows))
}

func (s *screen) summary(exhibits []exhibit) {
	const row = "%-44s %9s %9s %9s"
	s.printf("\n%s\n", s.colors.Bold(fmt.Sprintf(row, "Median times, with the same rows", "pgx", "pgflat", "speed-up")))
	for _, e := range exhibits {
		s.printf(row+"\n", e.title, units.Duration(e.bare), units.Duration(e.flat), e.speedUp())
	}
	s.printf("%s", `
To use it in your program:

   import _ "github.com/pgflat/pgflat/driver"
   db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on")
`)
}

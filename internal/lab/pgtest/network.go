package pgtest

import (
	"testing"
	"time"

	"github.com/pgflat/pgflat/internal/lab/wiretap"
)

// Distant puts a proxy on loopback before the server of dsn, which adds a delay to each round trip.
func Distant(t testing.TB, dsn string, roundTrip time.Duration) (proxiedDSN string, recorder *Recorder) {
	t.Helper()
	tap, err := wiretap.Start(dsn)
	if err != nil {
		t.Fatal(err)
	}
	tap.SetRoundTrip(roundTrip)
	cleanUp(t, tap.Close)
	return tap.DSN, &tap.Recorder
}

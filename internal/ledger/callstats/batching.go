package callstats

import "sync/atomic"

// Batching counts what became of loops of lookups.
type Batching struct {
	// Served counts the calls that were answered from memory, and Trips the round trips spent on that.
	Served, Trips uint64
	// Batches counts the statements that fetched answers, Fetched the answers, and Used those that a call asked for.
	Batches, Fetched, Used uint64
	// Foreseen and ForeseenTrips are Served and Trips as they would have been, in observe and verify mode.
	Foreseen, ForeseenTrips uint64
}

type batchingStripe struct {
	served, trips, batches, fetched, used, foreseen, foreseenTrips atomic.Uint64
}

func (b *batchingStripe) addTo(sum *Batching) {
	sum.Served += b.served.Load()
	sum.Trips += b.trips.Load()
	sum.Batches += b.batches.Load()
	sum.Used += b.used.Load()
	sum.Fetched += b.fetched.Load()
	sum.Foreseen += b.foreseen.Load()
	sum.ForeseenTrips += b.foreseenTrips.Load()
}

// Served counts a call that a batch answered. first is true if no call had asked for that answer before.
func (c *Conn) Served(first bool) {
	c.totals.batching.served.Add(1)
	if first {
		c.totals.batching.used.Add(1)
	}
}

// Fetched counts a batch of so many answers.
func (c *Conn) Fetched(answers uint64) {
	c.totals.batching.batches.Add(1)
	c.totals.batching.fetched.Add(answers)
}

// SpentTrips counts round trips that were made for the sake of batching.
func (c *Conn) SpentTrips(trips uint64) { c.totals.batching.trips.Add(trips) }

// Foresaw counts calls that a batch would have answered, and the round trips that this would have taken.
func (c *Conn) Foresaw(calls, trips uint64) {
	c.totals.batching.foreseen.Add(calls)
	c.totals.batching.foreseenTrips.Add(trips)
}

// BatchVerified counts an answer of a batch that agreed with the call's own.
func (c *Conn) BatchVerified() { c.ledger.verified.Add(1) }

// BatchMismatched counts and logs one that did not. The difference is told without values.
func (c *Conn) BatchMismatched(sql, difference string) {
	c.ledger.mismatches.Add(1)
	c.ledger.Logger().Error("pgflat: a batch changed the answer, and this lookup is no longer batched",
		"difference", difference, "sql", clip(Mask(sql)))
}

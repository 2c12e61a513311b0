package stats

import (
	"github.com/pgflat/pgflat/internal/ledger/callstats"
	"github.com/pgflat/pgflat/internal/ledger/page"
	"github.com/pgflat/pgflat/internal/text/units"
)

// Batching tells what pgflat_batch=on did with loops of lookups.
type Batching struct {
	// Served counts the calls that were answered from a batch. They are not among [Snapshot.Calls].
	Served uint64 `json:"served"`
	// Batches counts the statements that fetched their answers.
	Batches uint64 `json:"batches"`
	// Unused counts the answers that were fetched, and that no call has asked for.
	Unused uint64 `json:"unused"`
	// RoundTripsSaved is Served, less the round trips that batching made. It may be negative.
	RoundTripsSaved int64 `json:"round_trips_saved"`
	// PotentialRoundTrips is what would have been saved, in observe and verify mode.
	PotentialRoundTrips int64 `json:"potential_round_trips"`
}

//nolint:gosec // no counter comes near 2^63
func batchingOf(b callstats.Batching) Batching {
	return Batching{
		Served: b.Served, Batches: b.Batches, Unused: b.Fetched - min(b.Used, b.Fetched),
		RoundTripsSaved: int64(b.Served) - int64(b.Trips), PotentialRoundTrips: int64(b.Foreseen) - int64(b.ForeseenTrips),
	}
}

func (b Batching) tiles() (tiles []page.Tile) {
	note := units.Counted(b.Served, "call") + " served by " + units.Counted(b.Batches, "batched statement")
	if saved := b.RoundTripsSaved; saved > 0 {
		tiles = append(tiles, page.Tile{Label: "Round trips saved", Value: units.Number(uint64(saved)), Note: note, Tone: page.Good})
	} else if saved < 0 {
		tiles = append(tiles, page.Tile{Label: "Round trips lost", Value: units.Number(uint64(-saved)), Note: note, Tone: page.Bad})
	}
	if b.PotentialRoundTrips > 0 {
		tiles = append(tiles, page.Tile{
			Label: "Round trips to save", Value: units.Number(uint64(b.PotentialRoundTrips)), Note: "by batching, with pgflat=on", Tone: page.Estimated,
		})
	}
	return tiles
}

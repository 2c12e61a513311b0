package clients_test

import (
	"context"
	"database/sql"
	"log/slog"
	"net/http"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/rewrite"
	"github.com/pgflat/pgflat/scope"
	"github.com/pgflat/pgflat/stats"
)

// These examples name a server that is not there, so they are compiled and not run.

func Example_page() {
	mux := http.NewServeMux()

	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=observe")
	exitOn(err)
	recorder, err := stats.Of(db)
	exitOn(err)
	mux.Handle("/debug/pgflat", recorder.Handler())
}

func Example_sharedRecorder() {
	dsn, logger := "postgres://localhost/shop?pgflat=on", slog.Default()

	recorder := stats.New(stats.WithLogger(logger))
	db, err := pgflat.Open(dsn, pgflat.WithStats(recorder))
	exitOn(err)
	exitOn(db.Close())
}

func Example_settingsInAURL() {
	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on&pgflat_lease=5s")
	exitOn(err)
	exitOn(db.Close())
	db, err = sql.Open("pgflat", "host=localhost dbname=shop pgflat=on")
	exitOn(err)
	exitOn(db.Close())
}

func Example_options() {
	dsn := "postgres://localhost/shop"

	db, err := pgflat.Open(dsn, pgflat.WithSettings("pgflat=on"), pgflat.WithStats(stats.New()))
	exitOn(err)
	exitOn(db.Close())
}

func Example_switches() {
	ctx := context.Background()
	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on")
	exitOn(err)

	err = pgflat.SetMode(ctx, db, "off")
	exitOn(err)
	err = pgflat.SetShapeEnabled(ctx, db, "5f3a9c1e07b2d846", false)
	exitOn(err)
}

func Example_requests() {
	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on&pgflat_batch=on")
	exitOn(err)
	next := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		ctx := stats.MarkRequest(r.Context())
		exitOn(db.PingContext(ctx))
	})
	http.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(stats.MarkRequest(r.Context())))
	})
}

func Example_rule() {
	var redundantDistinct = rewrite.Rule{
		Name: "redundant-distinct", Doc: "…", Triggers: rewrite.Distinct,
		Apply: func(q *scope.Query) rewrite.Outcome {
			switch {
			case !q.IsDistinct() || q.DistinctOn() != nil:
				return rewrite.NoMatch
			case !q.RowsHaveKey(q.Outputs()):
				return rewrite.Declined("the outputs hold no key that is free of NULLs")
			}
			q.Select.DistinctClause = nil
			return rewrite.Applied
		},
	}
	pgflat.WithRules(redundantDistinct)
}

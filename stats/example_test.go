package stats_test

import (
	"database/sql"
	"expvar"
	"fmt"
	"log"
	"net/http"

	"github.com/pgflat/pgflat/stats"
)

func ExampleOf() {
	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=observe")
	if err != nil {
		log.Fatal(err)
	}
	recorder, err := stats.Of(db)
	if err != nil {
		log.Fatal(err)
	}
	http.Handle("/debug/pgflat", recorder.Handler())
	expvar.Publish("pgflat", recorder)

	for _, shape := range recorder.Snapshot().Shapes {
		fmt.Println(shape.Potential, shape.Original.SQL)
	}
}

func ExampleMarkRequest() {
	findLoops := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r.WithContext(stats.MarkRequest(r.Context())))
		})
	}
	http.Handle("/orders", findLoops(http.NotFoundHandler()))
}

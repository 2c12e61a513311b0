package clients_test

import (
	"database/sql"
	"net/http"

	"github.com/pgflat/pgflat/stats"
)

// This example names a server that is not there, so it is compiled and not run.
func Example_batching() {
	db, err := sql.Open("pgflat", "postgres://localhost/shop?pgflat=on&pgflat_batch=on")
	exitOn(err)

	http.HandleFunc("/orders", func(_ http.ResponseWriter, r *http.Request) {
		ctx := stats.MarkRequest(r.Context())
		customers, err := db.QueryContext(ctx, "SELECT id FROM customers WHERE city = $1", "Oslo") // 200 rows
		exitOn(err)
		for customers.Next() {
			var id, orders int
			exitOn(customers.Scan(&id))
			err = db.QueryRowContext(ctx, "SELECT count(*) FROM orders WHERE customer_id = $1", id).Scan(&orders) // 200 round trips
			exitOn(err)
		}
		exitOn(customers.Err())
	})
}

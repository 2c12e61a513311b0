// Command program stands for a user's program. It prints the answer of a query with a needless DISTINCT.
package main

import (
	"database/sql"
	"fmt"
	"log"
	"os"

	_ "github.com/pgflat/pgflat/driver"
)

func main() {
	db, err := sql.Open("pgflat", os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	var authors int
	if err := db.QueryRow("SELECT count(*) FROM (SELECT DISTINCT id, name FROM authors) AS a").Scan(&authors); err != nil {
		log.Fatal(err)
	}
	fmt.Println(authors)
}

package main

import (
	"fmt"
	"strings"
)

const (
	// The shapes are spread over several pairs of tables, so that they cannot all share one lease.
	poolTables    = 8
	poolCustomers = 5000
	gainEvery     = 5
	gainMark      = "GROUP BY"
)

func poolSetup() string {
	var setup strings.Builder
	for pair := range poolTables {
		fmt.Fprintf(&setup, `
CREATE TABLE customers%[1]d (id int PRIMARY KEY, email text NOT NULL UNIQUE, country text NOT NULL);
CREATE TABLE orders%[1]d (id int PRIMARY KEY, customer_id int NOT NULL, status text NOT NULL, total int NOT NULL);
INSERT INTO customers%[1]d SELECT i, 'c' || i || '@example.com', 'DE' FROM generate_series(0, %[2]d - 1) i;
INSERT INTO orders%[1]d SELECT i, i * 7919 %% %[2]d, 'paid', i %% 100 FROM generate_series(1, 50000) i;
ALTER TABLE orders%[1]d ADD FOREIGN KEY (customer_id) REFERENCES customers%[1]d;
CREATE INDEX ON orders%[1]d (customer_id);`, pair, poolCustomers)
	}
	return setup.String()
}

func emailOf(customer int) string { return fmt.Sprintf("c%d@example.com", customer%poolCustomers) }

type poolShape struct {
	sql   string
	gains bool
}

// poolShapes returns one shape that gains much for each four that are quick: a point query, a needed join, and two whose rewrites gain next to nothing.
func poolShapes(count int) []poolShape {
	kinds := [gainEvery]string{
		`SELECT c.id AS n%[2]d, coalesce(a.n, 0) FROM customers%[1]d c
LEFT JOIN (SELECT customer_id, count(*) n FROM orders%[1]d ` + gainMark + ` 1) a ON a.customer_id = c.id WHERE c.email = $1`,
		`SELECT id AS n%[2]d, country FROM customers%[1]d WHERE email = $1`,
		`SELECT o.id AS n%[2]d, c.country FROM orders%[1]d o JOIN customers%[1]d c ON c.id = o.customer_id WHERE c.email = $1 ORDER BY o.id`,
		`SELECT DISTINCT c.id AS n%[2]d, c.country FROM customers%[1]d c WHERE c.email = $1`,
		`SELECT t.total AS n%[2]d FROM (SELECT o.*, c.email FROM orders%[1]d o JOIN customers%[1]d c ON c.id = o.customer_id) t WHERE t.email = $1`,
	}
	shapes := make([]poolShape, count)
	for i := range shapes {
		shapes[i] = poolShape{fmt.Sprintf(kinds[i%gainEvery], i%poolTables, i), i%gainEvery == 0}
	}
	return shapes
}

package clients_test

import (
	"context"
	"database/sql"
	"fmt"
	"testing"
	"time"
	_ "time/tzdata" // the zone below, on machines that have none

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	pgflat "github.com/pgflat/pgflat/driver"
	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

// GORM reads a table's columns with SELECT *, and keeps that out of pgx's
// statement cache only for the driver names that it knows.
func TestGORMMigratesAGrowingModel(t *testing.T) {
	type one struct{ ID int }
	type two struct{ ID, Pages int }
	for name, config := range map[string]func(dsn string) postgres.Config{
		"Conn": func(dsn string) postgres.Config { return postgres.Config{Conn: pgtest.Open(t, "pgflat", dsn)} },
		"DriverName": func(dsn string) postgres.Config {
			return postgres.Config{DriverName: "pgflat", DSN: dsn + "&default_query_exec_mode=describe_exec"}
		},
	} {
		t.Run(name, func(t *testing.T) {
			db := must(gorm.Open(postgres.New(config(newDatabase("")+"&pgflat=on")), &gorm.Config{Logger: logger.Discard}))
			defer func() { check(t, must(db.DB()).Close()) }()
			for _, model := range []any{&one{}, &one{}, &two{}, &two{}} {
				check(t, db.Table("notes").AutoMigrate(model))
			}
			check(t, db.Table("notes").Create(&two{Pages: 3}).Error)
			requireNoFault(t, snapshot(must(db.DB())))
		})
	}
}

// GORM applies a DSN's TimeZone to timestamp columns only in a pool that it opens itself.
func Example_gormTimeZone() {
	dsn := newDatabase("") + "&TimeZone=Asia/Tokyo"

	zone, err := time.LoadLocation("Asia/Tokyo")
	exitOn(err)
	config, err := pgx.ParseConfig(dsn)
	exitOn(err)
	inner := stdlib.GetConnector(*config, stdlib.OptionAfterConnect(
		func(_ context.Context, conn *pgx.Conn) error {
			codec := &pgtype.TimestampCodec{ScanLocation: zone}
			conn.TypeMap().RegisterType(&pgtype.Type{Name: "timestamp", OID: pgtype.TimestampOID, Codec: codec})
			return nil
		}))
	connector, err := pgflat.NewConnector(inner)
	exitOn(err)
	pool := sql.OpenDB(connector)

	for _, dialector := range []gorm.Dialector{postgres.Open(dsn), postgres.New(postgres.Config{Conn: pool})} {
		var noon time.Time
		err := must(gorm.Open(dialector)).Raw("SELECT timestamp '2020-01-01 12:00'").Scan(&noon).Error
		fmt.Println(noon, err)
	}
	// Output:
	// 2020-01-01 12:00:00 +0900 JST <nil>
	// 2020-01-01 12:00:00 +0900 JST <nil>
}

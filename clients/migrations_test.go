package clients_test

import (
	"database/sql"
	"os"
	"testing"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database/postgres"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
)

func TestGoose(t *testing.T) {
	testMigrations(t, func(j *journal, db *sql.DB, inspect func()) {
		provider, err := goose.NewProvider(goose.DialectPostgres, db, os.DirFS("testdata/goose"),
			goose.WithSessionLocker(must(lock.NewPostgresSessionLocker())))
		check(j, err)
		up := func() {
			applied, err := provider.Up(j.Context())
			j.saw("up", len(applied), err)
			inspect()
		}
		up()
		up()
		undone, err := provider.DownTo(j.Context(), 0)
		j.saw("down", len(undone), err)
		up()
		version, err := provider.GetDBVersion(j.Context())
		j.saw("version", version, err)
	})
}

func TestGolangMigrate(t *testing.T) {
	testMigrations(t, func(j *journal, db *sql.DB, inspect func()) {
		target := must(postgres.WithInstance(db, &postgres.Config{}))
		migrator := must(migrate.NewWithInstance("iofs", must(iofs.New(os.DirFS("testdata"), "migrate")), "postgres", target))
		j.saw("up", nil, migrator.Up())
		inspect()
		j.failed("up again", migrator.Up())
		j.saw("down", nil, migrator.Down())
		j.saw("up", nil, migrator.Up())
		inspect()
		version, dirty, err := migrator.Version()
		j.saw("version", []any{version, dirty}, err)
		check(j, target.Close())
	})
}

// testMigrations compares a tool's work on both drivers. The migrations run one
// statement before and after they drop the key that its rewrite rests on.
func testMigrations(t *testing.T, run func(j *journal, db *sql.DB, inspect func())) {
	play := func(driverName, settings string) (*journal, *sql.DB) {
		j, dsn := &journal{TB: t}, newDatabase("")
		db := pgtest.Open(t, driverName, dsn+settings)
		run(j, db, func() { j.sawDatabase(dsn) })
		return j, db
	}
	want, _ := play("pgx", "")
	got, db := play("pgflat", "&pgflat=on&pgflat_cost=off&pgflat_lease=1h")
	got.requireSame(want)
	requireRewrites(t, snapshot(db))
}

package pgserver

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// StartReplica starts a read-only streaming replica, with the same settings, databases and password.
// Stop it before the primary.
func (s *Server) StartReplica(ctx context.Context) (*Server, error) {
	if s.cluster == nil {
		return nil, errNotOurs
	}
	c, err := newCluster(s.cluster.bin, s.cluster.password)
	if err != nil {
		return nil, err
	}
	slot := fmt.Sprintf("replica_%d", time.Now().UnixNano())
	if err = s.backUp(ctx, c.path("data"), slot); err == nil {
		err = c.account.own(c.dir)
	}
	if err == nil {
		err = c.launch(ctx, map[string]string{"primary_conninfo": s.admin.String(), "primary_slot_name": slot})
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("starting a replica: %w", err), c.remove())
	}
	return &Server{admin: c.url(), cluster: c}, nil
}

// DSNOn returns the DSN by which this server, a replica, serves the database of the primary's dsn.
func (s *Server) DSNOn(dsn string) (string, error) {
	name, err := databaseName(dsn)
	return s.DSN(name), err
}

// AwaitReplica waits until the replica shows all that this server has committed.
func (s *Server) AwaitReplica(ctx context.Context, replica *Server) error {
	// A synchronous commit flushes all earlier ones, and only flushed records are streamed.
	if err := s.exec(ctx, "SET synchronous_commit = local; SELECT pg_logical_emit_message(true, 'pgflat', '')"); err != nil {
		return err
	}
	position, err := queryValue[string](ctx, s, "SELECT pg_current_wal_flush_lsn()::text")
	for err == nil {
		var replayed bool
		if replayed, err = queryValue[bool](ctx, replica, "SELECT pg_last_wal_replay_lsn() >= $1::pg_lsn", position); replayed {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return err
}

func queryValue[T any](ctx context.Context, s *Server, sql string, args ...any) (value T, err error) {
	conn, err := pgx.Connect(ctx, s.admin.String())
	if err != nil {
		return value, err
	}
	err = conn.QueryRow(ctx, sql, args...).Scan(&value)
	return value, errors.Join(err, conn.Close(ctx))
}

// backUp copies the running server to dir, as pg_basebackup would: fetched servers lack that program.
func (s *Server) backUp(ctx context.Context, dir, slot string) error {
	conn, err := pgx.Connect(ctx, s.admin.String())
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()
	start, stop := "SELECT pg_backup_start('replica', true)", "SELECT labelfile FROM pg_backup_stop(false)"
	if strings.HasPrefix(conn.PgConn().ParameterStatus("server_version"), "14") {
		start, stop = "SELECT pg_start_backup('replica', true, false)", "SELECT labelfile FROM pg_stop_backup(false, false)"
	}
	if _, err := conn.Exec(ctx, "SELECT pg_create_physical_replication_slot($1, true)", slot); err != nil {
		return err
	}
	if _, err := conn.Exec(ctx, start); err != nil {
		return err
	}
	if err := copyData(s.DataDir(), dir); err != nil {
		return err
	}
	var label []byte
	if err := conn.QueryRow(ctx, stop).Scan(&label); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, "backup_label"), label, 0o600),
		os.WriteFile(filepath.Join(dir, "standby.signal"), nil, 0o600))
}

// copyData copies a data directory that is in use, so files may vanish meanwhile.
func copyData(from, to string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil, strings.HasPrefix(name, "postmaster."), strings.HasPrefix(name, "pg_replslot/"):
		case entry.IsDir():
			err = os.Mkdir(filepath.Join(to, name), 0o700)
		case !strings.HasPrefix(name, "pg_wal/"): // the log is streamed
			var data []byte
			if data, err = os.ReadFile(filepath.Join(from, name)); err == nil {
				err = os.WriteFile(filepath.Join(to, name), data, 0o600)
			}
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	})
}

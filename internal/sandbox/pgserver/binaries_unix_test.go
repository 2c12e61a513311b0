//go:build unix

package pgserver

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// hideInstalledServer leaves fetching from repository as the only way to a server.
func hideInstalledServer(t *testing.T, repository http.Handler) {
	t.Helper()
	local := httptest.NewServer(repository)
	places, config := usualPlaces, fetchConfig
	t.Cleanup(func() {
		usualPlaces, fetchConfig = places, config
		local.Close()
	})
	usualPlaces, fetchConfig = nil, config.BinaryRepositoryURL(local.URL).CachePath(t.TempDir())
	t.Setenv("PGFLAT_PG_BIN", "")
	t.Setenv("PATH", t.TempDir())
}

// archiveOf packs scripts that call the server in bin, as the repository packs real binaries: a tar.xz in a jar.
func archiveOf(t *testing.T, bin string) []byte {
	t.Helper()
	dir := t.TempDir()
	check(t, os.Mkdir(filepath.Join(dir, "bin"), 0o755))
	for _, name := range []string{"initdb", "pg_ctl", "postgres"} {
		script := fmt.Sprintf("#!/bin/sh\nexec '%s/%s' \"$@\"\n", bin, name)
		check(t, os.WriteFile(filepath.Join(dir, "bin", name), []byte(script), 0o755))
	}
	txz, err := exec.CommandContext(t.Context(), "tar", "-cJf", "-", "-C", dir, "bin").Output()
	check(t, err)
	var jar bytes.Buffer
	writer := zip.NewWriter(&jar)
	entry, err := writer.Create("postgres.txz")
	check(t, err)
	_, err = entry.Write(txz)
	check(t, errors.Join(err, writer.Close()))
	return jar.Bytes()
}

func TestBinariesAreFetchedOnceWhenNoneAreInstalled(t *testing.T) {
	jar := archiveOf(t, start(t, Dedicated()).cluster.bin)
	downloads := make(chan string, 10)
	hideInstalledServer(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, ".jar") {
			http.NotFound(w, r)
			return
		}
		downloads <- r.URL.Path
		_, _ = w.Write(jar)
	}))
	for range 2 {
		s := start(t, Dedicated())
		wantValue(t, s.DSN("postgres"), "SELECT 'up'", "up")
		if !strings.HasPrefix(s.cluster.bin, s.cluster.dir) {
			t.Errorf("ran %s, not the fetched binaries", s.cluster.bin)
		}
	}
	if len(downloads) != 1 {
		t.Errorf("%d downloads, want 1", len(downloads))
	}
}

func TestNoServerAnywhereSaysWhatToInstall(t *testing.T) {
	hideInstalledServer(t, http.NotFoundHandler())
	_, err := Start(t.Context(), Dedicated())
	wantError(t, err, "apt install postgresql")
}

func TestNewestCompleteInstallationWins(t *testing.T) {
	hideInstalledServer(t, http.NotFoundHandler())
	root := t.TempDir()
	server := []string{"initdb", "pg_ctl", "postgres"}
	for version, programs := range map[string][]string{"9.6": server, "16": server, "17": {"psql"}} {
		check(t, os.MkdirAll(filepath.Join(root, version, "bin"), 0o755))
		for _, name := range programs {
			check(t, os.WriteFile(filepath.Join(root, version, "bin", name), nil, 0o755))
		}
	}
	usualPlaces = []string{filepath.Join(root, "*", "bin")}
	if got, err := installedBinaries(t.Context()); err != nil || got != filepath.Join(root, "16", "bin") {
		t.Errorf("found %q, %v; want version 16", got, err)
	}
}

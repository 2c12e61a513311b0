package pgserver

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMain(m *testing.M) {
	Hurry()
	m.Run()
}

// useImageCache stands in for Hurry in one test, or undoes it with "".
func useImageCache(t *testing.T, dir string) {
	before := imageCache
	t.Cleanup(func() { imageCache = before })
	imageCache = dir
}

func TestInitdbRunsOnceUnlessItsImageIsDamaged(t *testing.T) {
	useImageCache(t, t.TempDir())
	const identify = "SELECT system_identifier::text FROM pg_control_system()"
	first := start(t, Dedicated())
	identity, err := query(t.Context(), first.DSN("postgres"), identify)
	check(t, err)

	second := start(t, Dedicated())
	wantValue(t, second.DSN("postgres"), identify, identity)
	_, err = query(t.Context(), strings.Replace(second.DSN("postgres"), second.cluster.password, first.cluster.password, 1), identify)
	wantError(t, err, "password authentication failed")

	check(t, os.Remove(filepath.Join(first.cluster.image(), "global", "pg_control")))
	wantValue(t, start(t, Dedicated()).DSN("postgres"), "SELECT (("+identify+") <> '"+identity+"')::text", "true")
}

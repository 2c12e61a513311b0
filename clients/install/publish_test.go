package install_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

const (
	modulePath = "github.com/pgflat/pgflat"
	repository = "https://" + modulePath
)

// release is a commit of the checkout, under a version that no real release has.
type release struct{ checkout, commit, version string }

func headRelease(t *testing.T) release {
	checkout := shell{}.run(t, "git", "rev-parse", "--show-toplevel")
	commit := shell{}.run(t, "git", "rev-parse", "HEAD")
	return release{checkout, commit, "v0.0.0-check.g" + commit[:12]}
}

// publishInGit tags the release in a local repository, and returns the environment that leads the go command there.
func publishInGit(t *testing.T, r release) (env []string) {
	origin := shell{dir: t.TempDir()}
	origin.run(t, "git", "init", "--quiet", "--bare", "--initial-branch=main")
	origin.run(t, "git", "fetch", "--quiet", "--no-tags", "--update-shallow", r.checkout, r.commit+":refs/heads/main")
	origin.run(t, "git", "update-ref", "refs/tags/"+r.version, r.commit)
	return []string{
		"GONOPROXY=" + modulePath,
		"GONOSUMDB=" + modulePath,
		"GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://" + origin.dir + ".insteadOf",
		"GIT_CONFIG_VALUE_0=" + repository,
	}
}

// publishAsZip puts the release in a proxy of files, and returns the environment that asks it before the usual one.
func publishAsZip(t *testing.T, r release) (env []string) {
	var archive bytes.Buffer
	check(t, zip.CreateFromVCS(&archive, module.Version{Path: modulePath, Version: r.version}, r.checkout, r.commit, ""))
	proxy := t.TempDir()
	versions := filepath.Join(proxy, modulePath, "@v")
	check(t, os.MkdirAll(versions, 0o700))
	for name, content := range map[string]string{
		"list":              r.version,
		r.version + ".info": fmt.Sprintf(`{"Version": %q}`, r.version),
		r.version + ".mod":  shell{}.run(t, "git", "show", r.commit+":go.mod") + "\n",
		r.version + ".zip":  archive.String(),
	} {
		check(t, os.WriteFile(filepath.Join(versions, name), []byte(content), 0o600))
	}
	return []string{
		"GOPROXY=file://" + proxy + "," + shell{}.run(t, "go", "env", "GOPROXY"),
		"GONOPROXY=none",
		"GONOSUMDB=" + modulePath,
	}
}

// forget takes the release out of the module cache, so that each way has to fetch it.
// An empty cache would do too, but its new paths would have the C parser compiled again.
func forget(t *testing.T, r release) {
	cache := shell{}.run(t, "go", "env", "GOMODCACHE")
	for _, dir := range []string{
		modulePath + "@" + r.version,
		filepath.Join("cache", "download", modulePath, "@v"),
		filepath.Join("cache", "vcs", fmt.Sprintf("%x", sha256.Sum256([]byte("git3:"+repository)))),
	} {
		check(t, removeReadOnly(filepath.Join(cache, dir)))
	}
}

func removeReadOnly(dir string) error {
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return os.Chmod(path, 0o700)
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.RemoveAll(dir)
}

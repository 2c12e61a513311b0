package pgserver

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// imageCache holds a fresh data directory for each installed server. It is "" until Hurry is called.
var imageCache string

// Hurry makes every later Start cheap, for tests: it keeps the files in memory where there is room, and copies
// what initdb once made from the user's cache. A demo or a benchmark should leave no cache and use a real disk.
func Hurry() {
	if cache, err := os.UserCacheDir(); err == nil {
		imageCache = filepath.Join(cache, "pgflat", "initdb")
	}
}

// parentFolder says where to make a cluster; "" is the usual place. Fetched binaries may not run from memory.
func parentFolder(bin string) string {
	if imageCache == "" || bin == "" || os.Getenv("TMPDIR") != "" {
		return ""
	}
	return memoryFolder()
}

// image returns where this server's fresh data directory is cached, or "" if it is not to be.
func (c *cluster) image() string {
	server, err := os.Stat(filepath.Join(c.bin, "postgres"))
	if imageCache == "" || err != nil || strings.HasPrefix(c.bin, c.dir) {
		return ""
	}
	key := sha256.Sum256(fmt.Append(nil, c.bin, server.Size(), server.ModTime().UnixNano(), initdbFlags))
	return filepath.Join(imageCache, fmt.Sprintf("%x", key[:8]))
}

// saveImage is best effort. The rename lets processes that start together see a whole image or none.
func (c *cluster) saveImage(image string) {
	if os.MkdirAll(imageCache, 0o700) != nil {
		return
	}
	scratch, err := os.MkdirTemp(imageCache, "new-")
	if err != nil {
		return
	}
	if copied := filepath.Join(scratch, "data"); os.CopyFS(copied, os.DirFS(c.path("data"))) == nil {
		_ = os.Rename(copied, image)
	}
	_ = os.RemoveAll(scratch)
}

// restoreImage copies the image, and gives the copy this cluster's password. After a failure it leaves no copy.
func (c *cluster) restoreImage(ctx context.Context, image string) error {
	data := c.path("data")
	err := errors.Join(os.CopyFS(data, os.DirFS(image)), os.Chmod(data, 0o700), c.account.own(c.dir))
	if err == nil {
		alter := strings.NewReader("ALTER ROLE " + superuser + " PASSWORD '" + c.password + "'\n")
		err = c.tool(ctx, alter, "postgres", "--single", "-F", "-c", "exit_on_error=on", "-D", data, "postgres")
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(data))
	}
	return nil
}

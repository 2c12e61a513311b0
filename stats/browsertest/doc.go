// Package browsertest tests the statistics page in headless Chromium. It is a
// module of its own, so that the driver does not depend on a browser's client.
//
// It needs chromium or google-chrome on PATH, or PGFLAT_CHROMIUM. With
// PGFLAT_SCREENSHOT set to a file's name, it saves a picture of the page there.
package browsertest

package browsertest

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/pgflat/pgflat/internal/lab/pgtest"
	"github.com/pgflat/pgflat/stats"

	_ "github.com/pgflat/pgflat/driver"
)

func TestMain(m *testing.M) {
	pgtest.Main(m)
}

const (
	table  = `"</pre><img src=/loaded id=injected>"`
	column = `"<script>document.title='ran'</script>"`
)

// traffic returns the figures of real queries whose names and comments are markup.
func traffic(t *testing.T) *stats.Recorder {
	t.Helper()
	names := strings.NewReplacer("TABLE_", table, "COLUMN_", column)
	dsn := pgtest.Database(t, names.Replace(`CREATE TABLE TABLE_ (id int PRIMARY KEY, COLUMN_ int);
		INSERT INTO TABLE_ SELECT i, i FROM generate_series(1, 20000) i; ANALYZE`))
	db := pgtest.Open(t, "pgflat", dsn+"&pgflat=verify&pgflat_sample=1&pgflat_cost=off")
	request := stats.MarkRequest(t.Context())
	run := func(query string, args ...any) {
		var n int
		if err := db.QueryRowContext(request, names.Replace(query), args...).Scan(&n); err != nil {
			t.Fatal(err)
		}
	}
	for i := range 12 {
		run(`SELECT COLUMN_ FROM TABLE_ WHERE id = $1`, i+1)
	}
	for range 3 {
		run(`/* <b id=injected>secret</b> */ SELECT count(*) FROM (SELECT DISTINCT * FROM TABLE_ WHERE COLUMN_::text <> '<i>secret' ORDER BY 2) s`)
		run(`SELECT x FROM (SELECT COLUMN_ AS x, id FROM TABLE_) s WHERE id = 1`)
		run(`SELECT count(*) FROM TABLE_ WHERE id NOT IN (SELECT COLUMN_ FROM TABLE_ WHERE id < 5)`)
	}
	recorder, err := stats.Of(db)
	if err != nil {
		t.Fatal(err)
	}
	return recorder
}

func browser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.Flag("disable-gpu", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-sync", true))
	if path := os.Getenv("PGFLAT_CHROMIUM"); path != "" {
		options = append(options, chromedp.ExecPath(path))
	}
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopWaiting := context.WithTimeout(t.Context(), 2*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser(); stopWaiting() })
	return ctx
}

func evaluate[T any](ctx context.Context, t *testing.T, expression string) T {
	t.Helper()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func TestPage(t *testing.T) {
	var strayRequests atomic.Int32
	mux := http.NewServeMux()
	mux.Handle("/debug/pgflat", traffic(t).Handler())
	mux.HandleFunc("/", func(http.ResponseWriter, *http.Request) { strayRequests.Add(1) })
	server := httptest.NewServer(mux)
	defer server.Close()

	ctx := browser(t)
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1280, 800), chromedp.Navigate(server.URL+"/debug/pgflat")); err != nil {
		t.Fatal(err)
	}
	checkMarkupStaysText(ctx, t)
	checkRanking(ctx, t)
	saveScreenshot(ctx, t)
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(390, 800)); err != nil {
		t.Fatal(err)
	}
	if evaluate[bool](ctx, t, `document.documentElement.scrollWidth > innerWidth`) {
		t.Error("the page is wider than a phone")
	}
	if n := int(strayRequests.Load()) + evaluate[int](ctx, t, `performance.getEntriesByType("resource").length`); n > 0 {
		t.Errorf("the page loaded %d other things", n)
	}
}

func checkMarkupStaysText(ctx context.Context, t *testing.T) {
	if evaluate[bool](ctx, t, `document.querySelector("#injected, script, img") !== null || document.title === "ran"`) {
		t.Error("a name or a comment became markup")
	}
	for section, name := range map[string]string{"#ranking": table, "#n-plus-one": column, "#advice": strings.Trim(column, `"`)} {
		if text := evaluate[string](ctx, t, fmt.Sprintf(`document.querySelector(%q).innerText`, section)); !strings.Contains(text, name) {
			t.Errorf("%s does not show %s:\n%s", section, name, text)
		}
	}
	if strings.Contains(evaluate[string](ctx, t, `document.documentElement.outerHTML`), "secret") {
		t.Error("the page holds a literal or a comment")
	}
}

func checkRanking(ctx context.Context, t *testing.T) {
	bars := evaluate[[]float64](ctx, t, `[...document.querySelectorAll("#ranking .bar")].map(bar => bar.offsetWidth)`)
	if len(bars) != 3 || slices.Max(bars) < 100 {
		t.Errorf("bars of %v pixels", bars)
	}
	if !evaluate[bool](ctx, t, `getComputedStyle(document.querySelector(".before .changed")).backgroundColor !== "rgba(0, 0, 0, 0)"`) {
		t.Error("what a rewrite removed is not highlighted")
	}
	const secondSQL = `document.querySelectorAll("details")[1].querySelector("pre").checkVisibility()`
	hidden := !evaluate[bool](ctx, t, secondSQL)
	if err := chromedp.Do(ctx, chromedp.Click("details:nth-of-type(2) summary")); err != nil {
		t.Fatal(err)
	}
	if !hidden || !evaluate[bool](ctx, t, secondSQL) {
		t.Error("a click does not unfold a shape")
	}
}

func saveScreenshot(ctx context.Context, t *testing.T) {
	path := os.Getenv("PGFLAT_SCREENSHOT")
	if path == "" {
		return
	}
	const lossless = 100
	picture, err := chromedp.Run(ctx, chromedp.FullScreenshot(lossless))
	if err == nil {
		err = os.WriteFile(path, picture, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}

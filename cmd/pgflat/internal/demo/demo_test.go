package demo_test

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/pgflat/pgflat/cmd/pgflat/internal/demo"
	"github.com/pgflat/pgflat/stats"
)

func TestTourAndLivePage(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	output, out := io.Pipe()
	done := make(chan error, 1)
	go func() {
		err := demo.Run(ctx, out, demo.Options{Serve: "localhost:0"})
		done <- errors.Join(err, out.Close())
	}()

	var text, url string
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`)
	for lines := bufio.NewScanner(output); url == "" && lines.Scan(); {
		text, url = text+lines.Text()+"\n", address.FindString(lines.Text())
	}
	if url == "" {
		t.Fatalf("the demo ended with %v after:\n%s", <-done, text)
	}
	_, first, _ := strings.Cut(text, "1. ")
	first, _, _ = strings.Cut(first, "\n2. ")
	before, after, _ := strings.Cut(first, "   after ")
	if !strings.Contains(before, "JOIN") || strings.Contains(after, "JOIN") || !strings.Contains(after, "'DE'") ||
		!regexp.MustCompile(`rules +\w`).MatchString(after) {
		t.Errorf("the first query should lose its joins, by named rules:\n%s", first)
	}
	if strings.Count(text, "match (") != 7 || strings.Contains(text, "\x1b") {
		t.Errorf("want seven matches and no colours:\n%s", text)
	}

	snapshot := fetchSnapshot(t, url)
	if snapshot.Rewritten == 0 || len(snapshot.Advice) == 0 || len(snapshot.NPlusOne) == 0 || snapshot.Caught != (stats.Caught{}) {
		t.Errorf("want rewrites, advice, an N+1 and nothing caught: %+v", snapshot)
	}
	if snapshot.Batching.RoundTripsSaved <= 0 {
		t.Errorf("the loop saved no round trips: %+v", snapshot.Batching)
	}
	cancel()
	if err := <-done; err != nil {
		t.Errorf("stopping: %v", err)
	}
}

func fetchSnapshot(t *testing.T, url string) (snapshot stats.Snapshot) {
	t.Helper()
	response, err := http.Get(url + "?format=json")
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(json.NewDecoder(response.Body).Decode(&snapshot), response.Body.Close()); err != nil {
		t.Fatal(err)
	}
	return snapshot
}

type cancelOn struct {
	text   string
	cancel context.CancelFunc
}

func (c cancelOn) Write(p []byte) (int, error) {
	if strings.Contains(string(p), c.text) {
		c.cancel()
	}
	return len(p), nil
}

func TestCancelWhileLoading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := demo.Run(ctx, cancelOn{"Loading", cancel}, demo.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want the context's", err)
	}
}

func TestServesOnlyOnLoopback(t *testing.T) {
	// The port is invalid too, so that nothing could listen even if the check were lost.
	for _, address := range []string{"0.0.0.0:99999", "[::]:99999", "8080"} {
		err := demo.Run(t.Context(), io.Discard, demo.Options{Serve: address})
		if err == nil || !strings.Contains(err.Error(), "loopback") {
			t.Errorf("%s: error = %v", address, err)
		}
	}
}

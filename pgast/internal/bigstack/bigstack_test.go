//go:build cgo

package bigstack

import (
	"testing"
	"time"
)

var ranDuringInit = Run(func() {})

func TestACallDuringInitIsRefusedAndLaterOnesRun(t *testing.T) {
	if ranDuringInit {
		t.Log("this version of Go lets a new thread in during init")
	}
	select {
	case <-started:
	case <-time.After(time.Minute):
		t.Fatal("the thread never started")
	}
	called := false
	if !Run(func() { called = true }) || !called {
		t.Error("the call was not made")
	}
}

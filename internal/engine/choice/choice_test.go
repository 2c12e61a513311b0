package choice

import (
	"math/rand/v2"
	"testing"
	"time"
)

const ms = time.Millisecond

// world says how long each form takes for a value, and keeps count of what a program would see.
type world struct {
	*Choice
	time      func(form int, value uint64) time.Duration
	room      time.Duration
	auditions int
	noise     *rand.Rand
}

var (
	safe  = []Estimate{{Cost: 1000}, {Cost: 100}}
	risky = []Estimate{{Cost: 1000}, {Cost: 100, Risky: true}}
)

func newWorld(estimates []Estimate, times ...time.Duration) *world {
	return &world{Choice: New(estimates), room: Forever, time: func(form int, _ uint64) time.Duration { return times[form] }}
}

// call returns the form that was sent, and how long the program waited.
func (w *world) call(value uint64) (form int, waited time.Duration) {
	values := []uint64{value * 0x9E3779B97F4A7C15, 1<<63 + 5}
	turn := w.Pick(Call{Values: values, Room: w.room})
	took := w.time(turn.Form, value)
	if w.noise != nil {
		took = time.Duration(float64(took) * (0.9 + 0.2*w.noise.Float64()))
	}
	if took > w.room {
		w.TimeOut(turn, w.room)
		return turn.Form, w.room
	}
	w.Record(turn, values, took, 1)
	if waited = took; turn.MayAudition {
		w.Audition(turn, took, w.room-took, func(form int, limit time.Duration) (time.Duration, Outcome) {
			w.auditions++
			ran := w.time(form, value)
			if waited += min(ran, limit); ran > limit {
				return limit, CutOff
			}
			return ran, Finished
		})
	}
	return turn.Form, waited
}

// run makes calls, and returns their mean and their longest wait.
func (w *world) run(calls int) (mean, longest time.Duration) {
	for range calls {
		_, waited := w.call(1)
		mean, longest = mean+waited/time.Duration(calls), max(longest, waited)
	}
	return mean, longest
}

func TestNoFormStaysSlower(t *testing.T) {
	for _, original := range []time.Duration{100 * time.Microsecond, 3 * ms, time.Second} {
		for _, ratio := range []float64{0.01, 0.5, 0.95, 1.1, 1.3, 2, 2.9, 17, 50, 1000} {
			for kind, estimates := range [][]Estimate{safe, risky} {
				rewrite := time.Duration(ratio * float64(original))
				w := newWorld(estimates, original, rewrite)
				w.noise = rand.New(rand.NewPCG(1, 2))
				if form, _ := w.call(1); (form == 1) != (kind == 0) {
					t.Errorf("%v: the first call sent form %d", estimates, form)
				}
				if _, longest := w.run(19); longest > 5*original+20*ms {
					t.Errorf("%v against %v: a call of the trial took %v", rewrite, original, longest)
				}
				best := original
				if ratio <= 0.5 {
					best = rewrite + original/50
				}
				if mean, _ := w.run(5000); float64(mean) > 1.05*float64(best) {
					t.Errorf("%v against %v, %v: the mean is %v", rewrite, original, estimates, mean)
				}
			}
		}
	}
}

func TestClearWinTakesFewOriginals(t *testing.T) {
	for _, estimates := range [][]Estimate{safe, risky} {
		w, originals := newWorld(estimates, 30*ms, ms), 0
		for range 100 {
			if form, _ := w.call(1); form == Original {
				originals++
			}
		}
		if originals != 1 {
			t.Errorf("%v: %d calls went as written", estimates, originals)
		}
	}
}

func TestBestOfSeveralFormsWins(t *testing.T) {
	w := newWorld([]Estimate{{Cost: 900}, {Cost: 300, Risky: true}, {Cost: 800}, {Cost: 500, Risky: true}}, 90*ms, 40*ms, 70*ms, 5*ms)
	if w.run(20); w.general.champion != 3 || !w.general.settled {
		t.Errorf("%+v", w.general)
	}
}

func TestHopelessFormAuditionsOnlyIfTheEstimatesAreWrong(t *testing.T) {
	estimates := []Estimate{{Cost: 100}, {Cost: 1e5, Risky: true}}
	w := newWorld(estimates, ms, time.Second)
	if w.run(100); w.auditions > 0 {
		t.Errorf("%d auditions", w.auditions)
	}
	w = newWorld(estimates, time.Second, 10*ms)
	if w.run(10); w.general.champion != 1 {
		t.Errorf("%+v", w.general)
	}
}

func TestFailedCallDecidesNothing(t *testing.T) {
	for spoiled := range 6 {
		for _, spoil := range []func(*Choice, Turn){(*Choice).Abort, func(c *Choice, turn Turn) { c.TimeOut(turn, time.Second) }} {
			for want, times := range [][]time.Duration{{3 * ms, 50 * ms}, {50 * ms, 3 * ms}} {
				w := newWorld(safe, times...)
				w.run(spoiled)
				spoil(w.Choice, w.Pick(Call{Room: Forever}))
				if w.run(20); w.general.champion != want {
					t.Errorf("call %d spoiled, %v: form %d won", spoiled, times, w.general.champion)
				}
			}
		}
	}
}

func TestUnluckyCallDecidesNothing(t *testing.T) {
	for unlucky := range 4 {
		for want, times := range [][]time.Duration{{3 * ms, 6 * ms}, {30 * ms, 3 * ms}} {
			w, calls := newWorld([]Estimate{{Cost: 100}, {Cost: 90}}), 0
			w.time = func(form int, _ uint64) time.Duration {
				if calls++; calls == unlucky+1 {
					return 200 * ms
				}
				return times[form]
			}
			if w.run(20); w.general.champion != want {
				t.Errorf("call %d unlucky, %v: form %d won", unlucky, times, w.general.champion)
			}
		}
	}
}

func TestOneRewriteIsOnTrialAtATime(t *testing.T) {
	c := New(safe)
	if first, second := c.Pick(Call{Room: Forever}), c.Pick(Call{Room: Forever}); first.Form != 1 || second.Form != Original {
		t.Errorf("forms %d and %d", first.Form, second.Form)
	}
	c.general.turnEnds = time.Now().Add(-time.Second) // the first call is taking minutes
	if third := c.Pick(Call{Room: Forever}); third.Form != Original {
		t.Error("the rewrite went out again")
	}
}

func TestChampionThatTurnsSlowIsDropped(t *testing.T) {
	w := newWorld(risky, 10*ms, ms)
	w.run(50)
	w.time = func(form int, _ uint64) time.Duration { return []time.Duration{10 * ms, time.Second}[form] }
	if mean, _ := w.run(5); mean > 450*ms {
		t.Errorf("the mean is %v", mean)
	}
	if mean, _ := w.run(100); mean > 11*ms {
		t.Errorf("afterwards the mean is %v", mean)
	}
}

func TestDeadlines(t *testing.T) {
	for _, room := range []time.Duration{120 * ms, 60 * ms} {
		for _, estimates := range [][]Estimate{safe, risky} {
			w := newWorld(estimates, 100*ms, 2*ms)
			w.room = room
			w.run(10)
			if mean, _ := w.run(100); mean > 3*ms {
				t.Errorf("in %v, %v: the mean is %v", room, estimates, mean)
			}
		}
	}
	w := newWorld(safe, 10*ms, time.Second)
	w.room = 100 * ms
	if _, longest := w.run(100); longest >= w.room {
		t.Error("a call ran into its deadline")
	}
}

func TestOriginalThatTheServerAlwaysStops(t *testing.T) {
	c := New(risky)
	for range doomedAfter {
		turn := c.Pick(Call{Room: Forever})
		if turn.Form != Original {
			t.Fatal("a rewrite went out before the original was known to fail")
		}
		c.TimeOut(turn, time.Second)
	}
	if c.Pick(Call{Room: Forever}).Form == Original {
		t.Error("the original goes on running into the server's timeout")
	}
}

func TestLargeTenantGetsItsOwnChoice(t *testing.T) {
	const large = 1000
	for offset := range 10 {
		w := newWorld(risky)
		w.time = func(form int, tenant uint64) time.Duration {
			if tenant == large {
				return []time.Duration{300 * time.Microsecond, 42 * ms}[form]
			}
			return []time.Duration{15 * ms, ms}[form]
		}
		var small, big time.Duration
		for call := range 600 {
			tenant, sum := uint64(call%97), &small
			if call%10 == offset {
				tenant, sum = large, &big
			}
			if _, waited := w.call(tenant); call >= 100 {
				*sum += waited
			}
		}
		if big/50 > 900*time.Microsecond || small/450 > 2*ms {
			t.Errorf("offset %d: the large tenant waits %v, and the others %v", offset, big/50, small/450)
		}
	}
}

func TestLastResortWaitsForAWrongEstimateEvenIfItLooksCheap(t *testing.T) {
	estimates := []Estimate{{Cost: 100}, {Cost: 90, Risky: true, LastResort: true}}
	w := newWorld(estimates, ms, ms/2)
	if w.run(100); w.auditions > 0 || len(Lineup(estimates)) > 0 {
		t.Errorf("%d auditions, and the lineup is %v", w.auditions, Lineup(estimates))
	}
	w = newWorld(estimates, 30*ms, ms)
	if w.run(10); w.general.champion != 1 {
		t.Errorf("%+v", w.general)
	}
}

package choice

import (
	"slices"
	"testing"
	"time"
)

const (
	ms       = time.Millisecond
	us       = time.Microsecond
	planning = 200 * us
)

func plain(cost float64) Estimate { return Estimate{Cost: cost, Planning: planning} }
func risky(cost float64) Estimate { return Estimate{Cost: cost, Planning: planning, Risky: true} }

func TestLineup(t *testing.T) {
	for name, c := range map[string]struct {
		estimates []Estimate
		want      []int
	}{
		"safe, and no worse":                    {[]Estimate{plain(1000), plain(1000)}, []int{1}},
		"safe, but clearly worse":               {[]Estimate{plain(1000), plain(2000)}, []int{1, 0}},
		"lopsided win":                          {[]Estimate{plain(9000), risky(50)}, []int{1}},
		"lopsided loss":                         {[]Estimate{plain(50), risky(9000)}, []int{0}},
		"estimated at 0.19x":                    {[]Estimate{plain(190), risky(1000)}, []int{1, 0}},
		"tiny costs are close":                  {[]Estimate{plain(0.1), risky(9)}, []int{1, 0}},
		"a risky loss keeps the safe gains":     {[]Estimate{plain(900), risky(90000), plain(500)}, []int{2}},
		"the safe form stands for the original": {[]Estimate{plain(900), risky(400), plain(500)}, []int{1, 2}},
		"one of two risky rules loses":          {[]Estimate{plain(9000), risky(90000), risky(50)}, []int{2}},
		"the cheapest two challenge":            {[]Estimate{plain(900), risky(800), risky(600), risky(700)}, []int{2, 3, 0}},
	} {
		if got := Lineup(c.estimates); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// program makes calls whose times are a function of the form, and of how often that has run.
type program struct {
	choice    *Choice
	estimates []Estimate
	takes     func(form, earlier int) time.Duration
	runs      [4]int
	spent     time.Duration
}

func newProgram(parameterized bool, estimates ...Estimate) *program {
	return &program{choice: New(estimates, parameterized), estimates: estimates}
}

func (p *program) steady(times ...time.Duration) *program {
	p.takes = func(form, _ int) time.Duration { return times[form] }
	return p
}

func (p *program) call(n int) (forms []int) {
	for range n {
		p.choice.Review(func() ([]Estimate, error) { return p.estimates, nil })
		turn := p.choice.Pick()
		took := p.takes(turn.Form, p.runs[turn.Form])
		p.choice.Record(turn, took, 1, false)
		p.runs[turn.Form]++
		p.spent += took
		forms = append(forms, turn.Form)
	}
	return forms
}

func (p *program) expect(t *testing.T, want ...int) {
	t.Helper()
	if got := p.call(len(want)); !slices.Equal(got, want) {
		t.Errorf("sent %v, want %v", got, want)
	}
}

func (p *program) endsOn(t *testing.T, calls, want int) {
	t.Helper()
	p.call(calls)
	if form, settled := p.choice.Settled(); form != want || !settled {
		t.Errorf("on form %d after %v runs, want %d", form, p.runs, want)
	}
}

func closeCall() *program { return newProgram(false, plain(3000), risky(6000)) }

func TestTrialStopsAtTheFirstClearLoss(t *testing.T) {
	closeCall().steady(30*ms, ms).expect(t, 1, 0, 1, 1, 1, 1)
	closeCall().steady(ms, 30*ms).expect(t, 1, 0, 0, 0, 0, 0)
}

func TestCloseTrialEndsWithinFiveCalls(t *testing.T) {
	closeCall().steady(10*ms, 8*ms).expect(t, 1, 0, 1, 0, 1, 1)
	closeCall().steady(10*ms, 9900*us).expect(t, 1, 0, 1, 0, 0, 0)
	newProgram(false, plain(900), risky(700), risky(800)).steady(10*ms, 9*ms, 7*ms).endsOn(t, 5, 2)
}

func TestColdFirstCallGetsASecond(t *testing.T) {
	p := closeCall()
	p.takes = func(form, earlier int) time.Duration {
		if form == 1 && earlier == 0 {
			return 40 * ms
		}
		return []time.Duration{10 * ms, ms}[form]
	}
	p.endsOn(t, 5, 1)
}

func TestTimeoutLoses(t *testing.T) {
	p := closeCall().steady(30*ms, ms)
	p.choice.Record(p.choice.Pick(), ms, 1, true)
	p.expect(t, 0, 0, 0)
}

func TestOneTimedCallAtATime(t *testing.T) {
	c := closeCall().choice
	first, second := c.Pick(), c.Pick()
	c.Forfeit(first)
	if third := c.Pick(); first.Form != 1 || second.Form != Original || third.Form != 1 {
		t.Errorf("sent %d, %d and %d", first.Form, second.Form, third.Form)
	}
}

func TestDriftReopensTheChoice(t *testing.T) {
	p := closeCall().steady(300*us, 400*us)
	p.endsOn(t, 5, Original)
	p.steady(50*ms, ms).endsOn(t, 6, 1)
}

func TestOneOddCallIsNoDrift(t *testing.T) {
	p := closeCall().steady(30*ms, ms)
	p.call(5)
	p.steady(0, 200*ms).call(1)
	p.steady(30*ms, ms).expect(t, 1, 1, 1, 1)
}

func TestChoiceOnAnOddParameterDoesNotStick(t *testing.T) {
	p := newProgram(true, plain(9000), risky(900000)).steady(30*ms, ms)
	p.expect(t, Original)
	p.estimates = []Estimate{plain(9000), risky(50)}
	p.endsOn(t, 3, 1)
}

func TestTimingsOverruleAWrongEstimate(t *testing.T) {
	p := newProgram(false, plain(2000), risky(20)).steady(8*ms, 400*ms)
	p.endsOn(t, 6, Original)
	if p.call(1000); p.runs[1] > 6 {
		t.Errorf("the loser ran %d times", p.runs[1])
	}
}

func TestGenericPlansTurnTheVerdict(t *testing.T) {
	// The original is quick once it is no longer planned, and the rewrite never stops being planned.
	p := newProgram(true, plain(20), risky(20))
	p.takes = func(form, earlier int) time.Duration {
		if form == Original && earlier >= customPlans {
			return 200 * us
		}
		return []time.Duration{380 * us, 300 * us}[form]
	}
	p.endsOn(t, 5, 1)
	p.endsOn(t, 30, Original)

	// Here it is the rewrite's generic plan that is bad.
	p = newProgram(true, plain(2000), risky(20))
	p.takes = func(form, earlier int) time.Duration {
		if form == 1 && earlier >= customPlans {
			return 100 * ms
		}
		return []time.Duration{8 * ms, ms}[form]
	}
	p.endsOn(t, 15, Original)
}

func TestReviewsCostLittle(t *testing.T) {
	const calls = 20_000
	p := closeCall().steady(ms, 100*ms)
	if p.call(calls); p.spent > calls*ms*102/100 {
		t.Errorf("%v spent, where the original alone takes %v", p.spent, calls*ms)
	}
}

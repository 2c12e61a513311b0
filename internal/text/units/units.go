// Package units writes figures for people, alike on pages and in terminals.
package units

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// Duration writes d with three digits and a unit.
func Duration(d time.Duration) string {
	switch size := d.Abs(); {
	case size == 0:
		return "0 ms"
	case size < time.Millisecond-time.Microsecond/2:
		return threeDigits(float64(d)/float64(time.Microsecond)) + " µs"
	case size < time.Second-time.Millisecond/2:
		return threeDigits(float64(d)/float64(time.Millisecond)) + " ms"
	case size < 2*time.Minute:
		return threeDigits(d.Seconds()) + " s"
	case size < 2*time.Hour:
		return threeDigits(d.Minutes()) + " min"
	default:
		return threeDigits(d.Hours()) + " h"
	}
}

// Factor writes a ratio, such as 3.50×.
func Factor(ratio float64) string { return threeDigits(ratio) + "×" }

// threeDigits sets its bounds where rounding would add a fourth.
func threeDigits(x float64) string {
	switch size := math.Abs(x); {
	case size < 0.1:
		return fmt.Sprintf("%.4f", x)
	case size < 9.995:
		return fmt.Sprintf("%.2f", x)
	case size < 99.95:
		return fmt.Sprintf("%.1f", x)
	default:
		return fmt.Sprintf("%.0f", x)
	}
}

// Number writes n with commas between the thousands.
func Number(n uint64) string {
	digits := strconv.FormatUint(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Counted writes n and a noun whose plural ends in s.
func Counted(n uint64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

package callstats

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// Caller is a line of the user's program.
type Caller struct {
	Function, File string
	Line           int
}

func (c Caller) String() string {
	if c.File == "" {
		return "unknown"
	}
	return fmt.Sprintf("%s:%d", c.File, c.Line)
}

// libraries names the usual layers between a program and database/sql, for
// builds in which a file's path does not show that it is a dependency's.
var libraries = []string{
	"database/sql.", "reflect.", "runtime.", "gorm.io/", "entgo.io/", "xorm.io/",
	"github.com/uptrace/", "github.com/jmoiron/sqlx", "github.com/Masterminds/squirrel",
}

// generatedFiles are the endings that sqlc, gorm's gen and bob give their files.
var generatedFiles = []string{".sql.go", ".gen.go", ".bob.go"}

var mainModule = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Path
	}
	return ""
})

func findCaller() Caller {
	var counters [96]uintptr
	frames := runtime.CallersFrames(counters[:runtime.Callers(1, counters[:])])
	var stack []Caller
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		stack = append(stack, Caller{frame.Function, frame.File, frame.Line})
	}
	return firstUserFrame(stack)
}

// firstUserFrame returns the innermost frame that called database/sql and that
// the user wrote. If libraries wrote them all, as on a goroutine that a library
// started, it settles for the innermost of theirs.
func firstUserFrame(stack []Caller) Caller {
	inSQL := func(c Caller) bool { return strings.HasPrefix(c.Function, "database/sql.") }
	entry := slices.IndexFunc(stack, inSQL)
	if entry < 0 {
		return Caller{}
	}
	var fallback Caller
	generated := ""
	for i := entry + 1; i < len(stack); i++ {
		frame := stack[i]
		// ent's generated package lies in the user's module, and can have any name.
		if strings.HasPrefix(stack[i-1].Function, "entgo.io/") && strings.HasSuffix(frame.File, "_query.go") {
			generated = frame.packagePath()
		}
		if !frame.inLibrary() && frame.packagePath() != generated {
			return frame
		}
		if fallback.File == "" && !inSQL(frame) {
			fallback = frame
		}
	}
	return fallback
}

func (c Caller) packagePath() string {
	name, _, _ := strings.Cut(c.Function, "[") // type arguments may hold paths
	base := strings.LastIndexByte(name, '/') + 1
	pkg, _, _ := strings.Cut(name[base:], ".")
	return name[:base] + pkg
}

func (c Caller) inLibrary() bool {
	if slices.ContainsFunc(generatedFiles, func(end string) bool { return strings.HasSuffix(c.File, end) }) {
		return true
	}
	pkg := c.packagePath()
	if pkg == "main" || strings.HasPrefix(pkg+"/", mainModule()+"/") {
		return false
	}
	return strings.Contains(c.File, "@v") || strings.Contains(c.File, "/vendor/") ||
		slices.ContainsFunc(libraries, func(prefix string) bool { return strings.HasPrefix(c.Function, prefix) })
}

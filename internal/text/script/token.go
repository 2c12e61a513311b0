package script

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	wordPattern      = regexp.MustCompile(`^[A-Za-z_[:^ascii:]][\w$[:^ascii:]]*`)
	dollarTagPattern = regexp.MustCompile(`^\$([A-Za-z_[:^ascii:]][\w[:^ascii:]]*)?\$`)
)

// TokenLength measures the comment, quoted text, word or single byte at the start of text.
func TokenLength(text string) (int, error) {
	switch c := text[0]; {
	case strings.HasPrefix(text, "--") || c == '\\':
		line, _, _ := strings.Cut(text, "\n")
		return len(line), nil
	case strings.HasPrefix(text, "/*"):
		return blockCommentLength(text)
	case c == '\'' || c == '"':
		return quotedLength(text, 0, false)
	case strings.HasPrefix(text, "E'") || strings.HasPrefix(text, "e'"):
		return quotedLength(text, 1, true)
	case c == '$':
		return dollarQuotedLength(text)
	case c >= 'A':
		return max(1, len(wordPattern.FindString(text))), nil
	}
	return 1, nil
}

func blockCommentLength(text string) (int, error) {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			depth--
			i++
		}
		if depth == 0 {
			return i + 1, nil
		}
	}
	return 0, neverClosed("/*")
}

func quotedLength(text string, open int, backslashEscapes bool) (int, error) {
	quote := text[open]
	for i := open + 1; i < len(text); i++ {
		switch {
		case text[i] == '\\' && backslashEscapes, text[i] == quote && i+1 < len(text) && text[i+1] == quote:
			i++
		case text[i] == quote:
			return i + 1, nil
		}
	}
	return 0, neverClosed(string(quote))
}

func dollarQuotedLength(text string) (int, error) {
	tag := dollarTagPattern.FindString(text)
	if tag == "" {
		return 1, nil
	}
	body, _, closed := strings.Cut(text[len(tag):], tag)
	if !closed {
		return 0, neverClosed(tag)
	}
	return len(body) + 2*len(tag), nil
}

func neverClosed(opener string) error {
	return fmt.Errorf("the %s that opens here is never closed", opener)
}

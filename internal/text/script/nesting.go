package script

import "strings"

// Nesting tracks how deep a statement's tokens have led. Its zero value is the start of one.
type Nesting struct {
	previous    string
	isRule      bool
	parentheses int
	blocks      int // BEGIN ATOMIC, and CASE within it
}

// InBody reports a place where the grammar lets a statement hold others: BEGIN ATOMIC, or a rule's actions.
func (n *Nesting) InBody() bool { return n.blocks > 0 || n.isRule && n.parentheses > 0 }

// Follow takes the next token.
func (n *Nesting) Follow(token string) {
	is := strings.EqualFold
	switch {
	case token == "(":
		n.parentheses++
	case token == ")" && n.parentheses > 0:
		n.parentheses--
	case is(token, "rule") && (is(n.previous, "create") || is(n.previous, "replace")):
		n.isRule = true
	case is(token, "atomic") && is(n.previous, "begin"), is(token, "case") && n.blocks > 0:
		n.blocks++
	case is(token, "end") && n.blocks > 0:
		n.blocks--
	}
	n.previous = token
}

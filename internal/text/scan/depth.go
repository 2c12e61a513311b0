package scan

// The limits of what reaches the parser.
const (
	// MaxSize is the length of the longest statement, in bytes.
	MaxSize = 1 << 20
	// MaxDepth bounds nesting. A pair of brackets or a CASE counts 1 and a
	// subquery 5. So does each link of a chain count 1, be it an operator, a
	// join or a set operation. Lists, and chains of AND or OR, are flat.
	MaxDepth = 1000
)

const selectDepth = 4

// nesting measures the text within one pair of brackets, or one CASE. Each
// chain lies within a link of the one above it: set operations, joins, operators.
type nesting struct {
	isCase, isQuery bool
	betweens        int // that still wait for their AND

	setOperations, deepestItem int
	joins, deepestOperand      int
	operators, deepestInner    int
}

func (n *nesting) endOperand() {
	n.deepestOperand = max(n.deepestOperand, n.operators+n.deepestInner)
	n.operators, n.deepestInner = 0, 0
}

func (n *nesting) endItem() {
	n.endOperand()
	n.deepestItem = max(n.deepestItem, n.joins+n.deepestOperand)
	n.joins, n.deepestOperand = 0, 0
}

func (n *nesting) depth() int {
	n.endItem()
	if n.isQuery {
		return selectDepth + n.setOperations + n.deepestItem
	}
	return n.setOperations + n.deepestItem
}

func (n *nesting) add(w word) {
	switch w {
	case wordBetween:
		n.betweens++
		n.operators++
	case wordOperator, wordCast, wordInfix, wordIs, wordNot, wordQualifiedOperator:
		n.operators++
	case wordAnd:
		if n.betweens > 0 {
			n.betweens--
		} else {
			n.endOperand()
		}
	case wordOr, wordOn, wordBranch:
		n.endOperand()
	case wordJoin:
		n.joins++
	case wordComma:
		n.endItem()
	case wordSetOperation:
		n.endItem()
		n.setOperations++
	case wordSelect:
		n.isQuery = true
	}
}

type nestings []nesting

func (s nestings) top() *nesting { return &s[len(s)-1] }

func (s nestings) pop() nestings {
	rest := s[:len(s)-1]
	rest.top().deepestInner = max(rest.top().deepestInner, 1+s.top().depth())
	return rest
}

// Depth bounds the depth of the tree that sql will parse to, but for a constant factor.
// The C parser recurses that deep with no check of its own, so text that fails here must not reach it.
func Depth(sql string) (depth int, err error) {
	if err := checkText(sql); err != nil {
		return 0, err
	}
	open := make(nestings, 1, 16)
	started, ended := false, false
	for t := range tokens(sql) {
		switch {
		case t.comment:
			continue
		case t.word == wordNone:
			ended = started
			continue
		case ended:
			return 0, ErrNotOneStatement
		case t.literal && dependsOnVersion(sql[t.Start:t.End]):
			return 0, ErrSyntax
		case t.word == wordOpen, t.word == wordCase:
			open = append(open, nesting{isCase: t.word == wordCase})
		case t.word == wordEnd && open.top().isCase, t.word == wordClose && len(open) > 1:
			open = open.pop()
		default:
			open.top().add(t.word)
		}
		started = true
		if len(open)+open.top().operators > MaxDepth {
			return 0, ErrTooDeep
		}
	}
	for len(open) > 1 {
		open = open.pop()
	}
	switch depth = open.top().depth(); {
	case !started:
		return 0, ErrNotOneStatement
	case depth > MaxDepth:
		return 0, ErrTooDeep
	}
	return depth, nil
}

package main

import (
	"fmt"
	"strconv"
	"unicode"
)

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = d.state * 48271 % 2147483647
	return d.state % sides
}

func formula(d *dice, names []string, depth int) string {
	var form int
	if depth == 0 {
		form = d.roll(2)
	} else {
		form = 2 + d.roll(4)
	}
	switch form {
	case 0:
		return strconv.Itoa(d.roll(1000))
	case 1:
		return names[d.roll(len(names))]
	case 2:
		return "-(" + formula(d, names, depth-1) + ")"
	case 3:
		return "(" + formula(d, names, depth-1) + " + " + formula(d, names, depth-1) + ")"
	case 4:
		return formula(d, names, depth-1) + " - " + formula(d, names, depth-1)
	}
	return formula(d, names, depth-1) + " * " + formula(d, names, depth-1)
}

// A token's kind is '0' for a number, 'a' for a name, 0 at the end, and otherwise the symbol itself.
type token struct {
	kind  byte
	value int
	text  string
}

func tokenize(source string) []token {
	var tokens []token
	for at := 0; at < len(source); {
		first, start := rune(source[at]), at
		at++
		if unicode.IsDigit(first) {
			for at < len(source) && unicode.IsDigit(rune(source[at])) {
				at++
			}
			value, _ := strconv.Atoi(source[start:at])
			tokens = append(tokens, token{kind: '0', value: value})
		} else if unicode.IsLetter(first) {
			for at < len(source) && unicode.IsLetter(rune(source[at])) {
				at++
			}
			tokens = append(tokens, token{kind: 'a', text: source[start:at]})
		} else if !unicode.IsSpace(first) {
			tokens = append(tokens, token{kind: byte(first)})
		}
	}
	return append(tokens, token{})
}

type term interface {
	evaluate(scope map[string]int) int
}
type literal int
type variable string
type negation struct{ operand term }
type operation struct {
	sign        byte
	left, right term
}

func (t literal) evaluate(map[string]int) int         { return int(t) }
func (t variable) evaluate(scope map[string]int) int  { return scope[string(t)] }
func (t *negation) evaluate(scope map[string]int) int { return -t.operand.evaluate(scope) }
func (t *operation) evaluate(scope map[string]int) int {
	left, right := t.left.evaluate(scope), t.right.evaluate(scope)
	switch t.sign {
	case '+':
		return (left + right) % 10007
	case '-':
		return (left - right) % 10007
	}
	return left * right % 10007
}

type parser struct {
	tokens   []token
	position int
}

func (p *parser) accept(sign byte) bool {
	found := p.tokens[p.position].kind == sign
	if found {
		p.position++
	}
	return found
}

func (p *parser) sum() term {
	left := p.product()
	for {
		if p.accept('+') {
			left = &operation{'+', left, p.product()}
		} else if p.accept('-') {
			left = &operation{'-', left, p.product()}
		} else {
			return left
		}
	}
}

func (p *parser) product() term {
	left := p.factor()
	for p.accept('*') {
		left = &operation{'*', left, p.factor()}
	}
	return left
}

func (p *parser) factor() term {
	t := p.tokens[p.position]
	p.position++
	switch t.kind {
	case '0':
		return literal(t.value)
	case 'a':
		return variable(t.text)
	case '-':
		return &negation{p.factor()}
	}
	inner := p.sum()
	if !p.accept(')') {
		panic("a bracket is not closed")
	}
	return inner
}

func main() {
	d := &dice{42}
	names := []string{"width", "height", "depth", "x", "y", "rate"}
	scope := map[string]int{}
	for _, name := range names {
		scope[name] = d.roll(100)
	}
	total, characters := 0, 0
	for range 5000 {
		source := formula(d, names, 8)
		characters += len(source)
		total += (&parser{tokens: tokenize(source)}).sum().evaluate(scope)
	}
	fmt.Printf("%d characters, total %d\n", characters, total)
}

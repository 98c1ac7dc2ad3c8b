package syntax

// The outline of a file, for an editor.
//
// An editor's text is mostly half typed, and may be too long to parse between two keys. So
// an outline is made from the tokens alone, and an expression is parsed only on demand.

import (
	"strings"
	"sync"

	"hgc/lang/ir"
	"hgc/stdlib"
)

// A Token is a name, a number, a unit, a string or a sign.
type Token = token

// A Span is a stretch of one line, in characters from 1. End is the column after it.
type Span struct{ Line, Column, End int }

// Text returns the token in plain signs, and a string without its quotes.
func (t token) Text() string {
	if t.kind == tokString {
		return unquote(t.text)
	}
	return t.text
}

// Span returns where the token stands.
func (t token) Span() Span { return Span{int(t.line), int(t.column), int(t.end)} }

// IsName reports whether the token is a name.
func (t token) IsName() bool { return t.kind == tokName }

// IsNumber reports whether the token is a number, without its unit.
func (t token) IsNumber() bool { return t.kind == tokNumber }

// IsString reports whether the token is a string with both its quotes.
func (t token) IsString() bool { return t.kind == tokString }

// IsSign reports whether the token is that operator, bracket or other sign.
func (t token) IsSign(sign string) bool { return t.is(sign) }

// EndsValue reports whether an operator is due after the token.
func (t token) EndsValue() bool { return t.endsValue() }

// Unit returns the unit that the token is, if any.
func (t token) Unit() (stdlib.Unit, bool) {
	if t.kind != tokUnit {
		return stdlib.Unit{}, false
	}
	return lookupUnit(t.text)
}

// A Form says what kind of statement an Entry is.
type Form int

// The forms of a statement.
const (
	Malformed Form = iota
	Definition
	BlockHead
	Use
)

// An Entry is one statement. Its first token is a definition's name, or a block's kind.
type Entry struct {
	File   string
	Form   Form
	Tokens []Token
	// Body is the index of the first token after a definition's =.
	Body int
	// Block is the head of the block that the statement stands in, or nil.
	Block *Entry
	// Settings are the statements of a block, and Closed says that its } is there.
	Settings []*Entry
	Closed   bool
	// Last is the statement's last token, and for a block that of the whole block.
	Last Token

	once sync.Once
	def  *ir.Def
}

// Params returns the parameters of a definition.
func (e *Entry) Params() (params []Token) {
	for i := 2; i < e.Body-1; i += 2 {
		params = append(params, e.Tokens[i])
	}
	return params
}

// Label returns the label of a block, or the path of a use.
func (e *Entry) Label() (Token, bool) {
	t := at(e.Tokens, 1)
	return t, (e.Form == BlockHead || e.Form == Use) && (t.kind == tokName || t.kind == tokString)
}

// Position returns that of the i-th token.
func (e *Entry) Position(i int) ir.Pos { return (&parser{file: e.File}).pos(e.Tokens[i]) }

// RightSide writes what follows a definition's = on one line, with a space wherever tokens stand apart.
func (e *Entry) RightSide() string {
	var b strings.Builder
	for i, t := range e.Tokens[e.Body:] {
		if i > 0 && !e.Tokens[e.Body+i-1].touches(t) {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return b.String()
}

// Def parses a definition. It is nil after a syntax error.
func (e *Entry) Def() *ir.Def {
	e.once.Do(func() {
		if s, ok := (&parser{file: e.File}).statement(e.Tokens); ok {
			e.def = s.Def
		}
	})
	return e.def
}

// Outline lists the statements of a text in order, the settings after the head of their
// block. It reports false if the text passes one of the limits, and then lists none.
func Outline(file, text string) (entries []*Entry, ok bool) {
	if len(text) > MaxBytes {
		return nil, false
	}
	statements, excess := split(scan(text, maxTokens), maxTokens)
	var block *Entry
	for _, tokens := range statements {
		e := &Entry{File: file, Tokens: tokens, Body: headLength(tokens), Last: tokens[len(tokens)-1]}
		switch {
		case tokens[0].is("}"):
			if block != nil {
				block.Last, block.Closed, block = e.Last, true, nil
			}
			continue
		case e.Last.opensBlock:
			e.Form, e.Body, block = BlockHead, 0, e
		case e.Body > 0:
			e.Form = Definition
		case tokens[0].is("use") && at(tokens, 1).kind == tokString:
			e.Form = Use
		}
		if block != nil && block != e {
			e.Block, block.Last, block.Settings = block, e.Last, append(block.Settings, e)
		}
		entries = append(entries, e)
	}
	return entries, excess == nil
}

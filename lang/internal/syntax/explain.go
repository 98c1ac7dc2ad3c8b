package syntax

// The wording of syntax errors. The grammar says only at which token a statement went
// wrong; the tokens around it say which habit of paper, MATLAB or Python is the cause.

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"hgc/stdlib"
)

// A mistake is a diagnostic at a token.
type mistake struct {
	at              token
	message, remedy string
}

const (
	statementForms = "write name = value, name(x) = value, or a block such as field { … }"
	matrixForm     = "write a state as [1, 0] and a matrix as [[1, 0], [0, 1]]"
)

func isBlockKind(name string) bool { return stdlib.LookupBlock(name) != nil }

func isFunction(name string) bool {
	b := stdlib.Lookup(name)
	return b != nil && b.IsFunction()
}

// shown is a token as a message quotes it.
func (t token) shown() string {
	if t.kind == tokEnd {
		return "the end of the statement"
	}
	if runes := []rune(t.text); len(runes) > 40 {
		return string(runes[:40]) + "…"
	}
	return t.text
}

// explain words the mistake in a statement that the grammar refused at tokens[i].
func explain(tokens []token, i int) mistake {
	if n := headLength(tokens); n > 0 {
		return explainBody(tokens, max(i, n))
	}
	return explainHead(tokens, i)
}

func explainHead(tokens []token, i int) mistake {
	first, second, t := tokens[0], at(tokens, 1), at(tokens, i)
	equals := slices.IndexFunc(tokens, func(t token) bool { return t.is("=") })
	switch {
	case first.kind == tokBad:
		return explainSign(tokens, 0)
	case slices.Contains([]string{"use", "import", "include"}, first.text) && equals < 0:
		return mistake{first, "another file is brought in by use and one path in double quotes", `write use "definitions.hgc"`}
	case first.is("script") && second.kind != tokString && equals < 0:
		return mistake{second, "a script's name stands in double quotes", `write script "anneal-gamma" { … }`}
	case isBlockKind(first.text) && second.is(".") && equals > 0:
		return mistake{first, "a path such as " + clip(joined(tokens[:equals])) + " is for --set, not for a file", "write " + first.text + " { " + at(tokens, 2).shown() + " = … }"}
	case isBlockKind(first.text) && tokens[len(tokens)-1].opensBlock:
		return mistake{t, "a block's label is one name", "write " + first.text + " label { … }, with any other label in double quotes"}
	case isBlockKind(first.text):
		return mistake{t, "the { of this " + first.text + " block is missing", "put its settings between { and }, also if there are none"}
	case t.kind == tokBad:
		return explainSign(tokens, i)
	case first.is("{"):
		return mistake{first, "this { has no kind of block before it", statementForms}
	case first.closes():
		return mistake{first, "this " + first.text + " closes nothing", "remove it, or add the bracket that is missing above"}
	case first.is("="):
		return mistake{first, "a name is missing before =", "write name = value, with the name and the = on one line"}
	case equals == 1 && (first.is("and") || first.is("or") || first.is("not")):
		return mistake{first, first.text + " is a word of the language, and cannot be defined", "choose another name"}
	case first.kind == tokOperator && equals < 0:
		return mistake{first, "a statement cannot begin with " + first.text, "to continue the line above, end that line with the " + first.text + ", or put the whole in parentheses"}
	case first.kind == tokNumber && equals == 1 && len(tokens) == 3 && tokens[2].kind == tokName:
		return mistake{first, "the name goes on the left of =", "write " + tokens[2].text + " = " + first.text}
	case first.kind == tokNumber && equals > 0:
		return mistake{first, "the left of = must be a name, and a name begins with a letter", statementForms}
	case first.is("[") && equals < 0 && len(tokens) > 1 && at(tokens, 2).is("]") && isBlockKind(second.text):
		return mistake{first, "a block is not written in square brackets", "write " + second.text + " { … }"}
	case first.kind != tokName && equals < 0:
		return mistake{first, "this value has no name", "write name = value; the value must begin on the line of its ="}
	case first.kind != tokName:
		return mistake{first, "the left of = must be a name", statementForms}
	case t.is("=="):
		return mistake{t, "== compares, and does not define", "write " + clip(joined(tokens[:i])) + " = … with a single ="}
	case t.is("<") && at(tokens, i+1).is("-"):
		return mistake{t, "a definition is written with =, not <-", "write " + first.text + " = …"}
	case i == 1 && t.kind == tokOperator && equals == 2:
		return mistake{t, "a name is defined once, and cannot be changed by " + t.text + "=", "write all the terms in one definition"}
	case slices.Contains([]string{"def", "function", "let", "var", "const", "for", "if", "while", "end"}, first.text):
		return mistake{first, "a problem file has definitions and blocks, and no " + first.text, statementForms}
	case equals < 0 && (second.kind == tokNumber || second.kind == tokString):
		return mistake{second, "an = is missing after " + first.text, "write " + first.text + " = " + second.shown()}
	case equals < 0:
		return mistake{first, "this is neither a definition nor a block", statementForms + "; a comment begins with #"}
	case second.is("(") && t.is(")") && i == 2:
		return mistake{second, "a function needs at least one parameter", "write " + first.text + " = … for a plain value"}
	case second.is("(") && i < equals && tokens[equals-1].is(")"):
		return mistake{t, "the parameters of " + first.text + " must be plain names, with commas between them", "write " + first.text + "(a, b) = …; for a matrix, give all entries at once or use matrix(n, f)"}
	case second.is("(") && t.is("="):
		return mistake{second, "this ( is never closed", "add ) before the ="}
	case second.is("["):
		return mistake{second, "entries cannot be set one by one", matrixForm}
	}
	return mistake{t, "the left of = must be one name", "a name is made of letters, digits and _, as in pulse_length"}
}

func clip(s string) string { return token{kind: tokName, text: s}.shown() }

func explainBody(tokens []token, i int) mistake {
	previous, t := tokens[i-1], at(tokens, i)
	open, inside := innermost(tokens[:i])
	switch {
	case t.kind == tokBad:
		return explainSign(tokens, i)
	case t.opensBlock:
		return mistake{previous, "a block takes no =", "write " + tokens[0].text + " { … }"}
	case t.is("{"):
		return mistake{t, "braces enclose the settings of a block, and no value", "group with ( ), as in exp(-x), and " + matrixForm}
	case t.kind == tokEnd && previous.is("="):
		return mistake{previous, "a value is missing after =", "the value must begin on the same line"}
	case t.kind == tokEnd && inside:
		return mistake{open, "this " + open.text + " is never closed", "add the missing " + closerOf(open)}
	case t.closes() && !inside && previous.endsValue():
		return mistake{t, "this " + t.text + " closes nothing", "remove it, or add the bracket that opens it"}
	case t.closes() && inside && !t.is(closerOf(open)):
		return mistake{t, fmt.Sprintf("this %s does not match the %s before it", t.text, open.text), "close that with " + closerOf(open)}
	case t.is(";") && open.is("["):
		return mistake{t, "a ; does not separate the rows of a matrix", matrixForm}
	case t.is(";"):
		return mistake{t, "a ; cannot stand inside parentheses", "separate arguments with commas, or close the parenthesis first"}
	case t.is("=") && inside:
		return mistake{t, "a single = cannot stand inside brackets", "compare with ==; arguments are given in order, without names"}
	case t.is("="):
		return mistake{t, "a statement has only one =", "separate statements with ; or a new line, and compare with =="}
	case previous.endsValue():
		return explainAfterValue(tokens, i, open)
	case previous.is("(") && t.is(")") && i > 1 && tokens[i-2].kind == tokName:
		return explainEmptyCall(tokens[i-2], t)
	case previous.is("[") && t.is("]"):
		return mistake{previous, "a state or a matrix cannot be empty", matrixForm}
	case t.kind == tokEnd:
		return mistake{previous, "a value is missing after " + previous.text, "complete the expression, or remove the " + previous.text}
	}
	return mistake{t, "a value is missing between " + previous.text + " and " + t.shown(), "put a number or a name there, or remove one of the two"}
}

func closerOf(open token) string {
	return map[string]string{"(": ")", "[": "]", "{": "}"}[open.text]
}

func explainEmptyCall(name, t token) mistake {
	if isFunction(name.text) {
		return mistake{t, name.text + " needs an argument", "write " + stdlib.Lookup(name.text).Usage}
	}
	return mistake{t, "there is nothing between the parentheses of " + name.text, "give its arguments, or leave out the ( ) if it is a plain value"}
}

// explainAfterValue words a token that follows a whole value, where an operator is due.
func explainAfterValue(tokens []token, i int, open token) mistake {
	previous, t, next := tokens[i-1], at(tokens, i), at(tokens, i+1)
	_, isUnit := lookupUnit(t.text)
	for n := 3; n <= 5 && i+n <= len(tokens) && !isUnit; n++ {
		_, isUnit = lookupUnit(joined(tokens[i : i+n]))
	}
	numbers := previous.kind == tokNumber && t.kind == tokNumber
	switch {
	case t.is(",") && previous.kind == tokNumber && next.kind == tokNumber && t.touches(next):
		remedy := "write " + previous.text + "." + next.text + " with a decimal point"
		if len(next.text) == 3 {
			remedy += ", or " + previous.text + next.text + " if the comma marks thousands"
		}
		return mistake{t, "a number cannot hold a comma", remedy}
	case t.is(",") && headLength(tokens[i+1:]) > 0:
		return mistake{t, "a comma does not separate statements", "use ; or a new line"}
	case t.is(",") && next.kind == tokEnd:
		return mistake{t, "a statement does not end in a comma", "remove it"}
	case t.is(","):
		return mistake{t, "a comma separates only arguments and the entries of [ ]", "call a function, as in diag(1, 2), or " + matrixForm}
	case headLength(tokens[i:]) > 0:
		return mistake{t, "two statements run together", "put ; or a new line before " + t.text}
	case numbers && previous.touches(t):
		return mistake{t, previous.text + t.text + " is not a number", "a number has one decimal point, and a whole exponent"}
	case t.is("1") && next.is("/") && at(tokens, i+2).is("cm"):
		return mistake{t, "1/cm is not a unit", "did you mean cm^-1?"}
	case open.is("[") && (t.kind != tokName && !t.is("(") || !previous.touches(t) && previous.kind != tokNumber) && (!t.is("[") || previous.kind != tokName):
		return mistake{t, "a comma is missing between the entries", matrixForm}
	case t.is("[") && previous.touches(t):
		return mistake{t, "a value cannot be indexed with [ ]", "use eigenstate(n), basis(n) or energy(n), and ( ) for arguments"}
	case t.is("(") && i >= 3 && previous.kind == tokNumber && tokens[i-2].is("^") && isFunction(tokens[i-3].text):
		return mistake{t, "a power goes after the argument", "write " + tokens[i-3].text + "(…)^" + previous.text}
	case previous.kind == tokNumber && t.kind == tokName && !t.is("if"):
		return explainAfterNumber(previous, tokens[i:])
	case t.is("if"):
		return mistake{t, "there is no if", "write where(condition, a, b)"}
	case previous.kind == tokName && isFunction(previous.text) && t.startsValue():
		return mistake{t, "the argument of " + previous.text + " needs parentheses", "write " + previous.text + "(" + map[bool]string{true: "[…]", false: t.shown()}[t.is("[")] + ")"}
	case isUnit:
		return mistake{t, "a unit must follow a number", "multiply by one of it, as in n*1 fs"}
	case numbers && open.is("("):
		return mistake{t, "a comma or an operator is missing between " + previous.text + " and " + t.text, "separate arguments with commas, as in diag(1, 2)"}
	case numbers:
		return mistake{t, "an operator is missing between " + previous.text + " and " + t.text, "write a number without spaces, or put * or + between the two"}
	case t.is("not"):
		return mistake{t, "and or or is missing before not", "write a and not b, or != for \"not equal\""}
	case previous.line != t.line && open.kind != tokEnd:
		return mistake{t, "a comma or an operator is missing before " + t.shown(), fmt.Sprintf("add it, or close the %s of line %d", open.text, open.line)}
	}
	return mistake{t, "an operator is missing between " + previous.shown() + " and " + t.shown(), "to multiply, write " + previous.shown() + "*" + t.shown()}
}

// foreignSigns holds the remedy for each sign of another notation.
var foreignSigns = map[string]string{
	"%": "a comment begins with #; for a remainder, write a - b*floor(a/b)", "//": "a comment begins with #", "/*": "a comment begins with #",
	".^": "write ^ without the dot", ".*": "write * without the dot", "./": "write / without the dot",
	"&&": "write and", "&": "write and", "||": "write or", "~": "write not", "!": "write not; a comment begins with #",
	"|":  "write abs(x) for |x|, basis(n) or eigenstate(n) for a ket, and the word or between conditions",
	"~=": "write !=", "<>": "write !=", "=<": "write <=", "=>": "write >=", ":=": "write =",
	":":   "a definition is written name = value",
	"?":   "write where(condition, a, b)",
	"...": continuation, "…": continuation,
	`\`: "write names without a backslash; " + continuation,
	"@": "write * for a matrix product, and define a function as f(x) = …",
	"†": "write dagger(A)", "⊗": "write kron(A, B)", "√": "write sqrt(x)", "∞": "write a large number, such as 1e300",
	"⟨": "write projector(a) or ketbra(a, b)", "⟩": "write basis(n) or eigenstate(n) for a ket",
	"∂": "write derivative(f, x)", "°": "angles are in radians: multiply by pi/180", "½": "write 1/2",
	"$": "write names without $",
	".": "a name holds no dot: write sin(x), not np.sin(x)",
}

const continuation = "a line goes on by itself after an operator, or inside ( ) or [ ]"

func explainSign(tokens []token, i int) mistake {
	t := tokens[i]
	r, _ := utf8.DecodeRuneInString(t.text)
	switch {
	case t.is(`"`):
		return mistake{t, "this string is never closed", `add the " at its end, on the same line`}
	case t.is("'") && i > 0 && tokens[i-1].endsValue() && tokens[i-1].touches(t):
		return mistake{t, "' has no meaning here", "write dagger(A) for an adjoint, and derivative(f, x) for a derivative"}
	case t.is("'") || t.is("`"):
		return mistake{t, "a string stands in double quotes", `write "…"`}
	case foreignSigns[t.text] != "":
		return mistake{t, t.text + " has no meaning here", foreignSigns[t.text]}
	case utf8.RuneCountInString(t.text) > maxWord:
		return mistake{t, fmt.Sprintf("%s is longer than the limit of %d characters", t.shown(), maxWord), "shorten it"}
	case r == utf8.RuneError || strings.ContainsRune("¼ˆ€‰", r):
		return mistake{t, "a character here was garbled when the file was saved", "type it again, and save the file as UTF-8"}
	case !unicode.IsGraphic(r) || unicode.IsMark(r):
		return mistake{t, fmt.Sprintf("there is an invisible character (%U) here", r), "delete it, or type the line again"}
	}
	return mistake{t, fmt.Sprintf("%s (%U) has no meaning here", t.text, r), "remove it; a comment begins with #"}
}

package assist

// The value of an expression of numbers alone. Operators, states and tables have none here.

import (
	"math/cmplx"
	"slices"

	"hgc/lang/internal/lower"
	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
	"hgc/stdlib"
)

// One answer may parse so many tokens and visit so many nodes. That takes about 30 ms.
const (
	maxParsedTokens = 4000
	maxVisits       = 50_000
)

// lowerAround lowers a statement, what it uses, and as much of the rest as can be parsed at once.
func (p *Problem) lowerAround(first *syntax.Entry) *lower.Partial {
	var statements []syntax.Statement
	taken, blocks, tokens := map[*syntax.Entry]bool{nil: true}, map[*syntax.Entry]*ir.Block{}, 0
	var take func(e *syntax.Entry)
	take = func(e *syntax.Entry) {
		if taken[e] || tokens+len(e.Tokens) > maxParsedTokens {
			return
		}
		taken[e], tokens = true, tokens+len(e.Tokens)
		take(e.Block)
		switch {
		case e.Form == syntax.BlockHead:
			blocks[e] = &ir.Block{Pos: e.Position(0), Kind: e.Tokens[0].Text()}
			if label, ok := e.Label(); ok {
				blocks[e].Label = label.Text()
			}
			statements = append(statements, syntax.Statement{Block: blocks[e]})
		case e.Form != syntax.Definition || e.Def() == nil:
		case e.Block == nil:
			statements = append(statements, syntax.Statement{Def: e.Def()})
		case blocks[e.Block] != nil:
			blocks[e.Block].Settings = append(blocks[e.Block].Settings, e.Def())
		}
		for _, t := range e.Tokens {
			take(p.names[lower.Canonical(t.Text())])
		}
	}
	take(first)
	for _, inBlocks := range []bool{true, false} {
		for _, f := range p.Files {
			for _, e := range f.Entries {
				if (e.Block != nil) == inBlocks {
					take(e)
				}
			}
		}
	}
	return lower.NewPartial(statements, first.Position(0), maxVisits)
}

// A calculator gives NaN for whatever it cannot compute.
type calculator struct {
	*ir.Program
	evaluated map[string]float64
	visits    int
	values    map[*ir.Def]complex128
}

// value returns the number that a top-level name or a setting stands for.
func (p *Problem) value(s symbol, in *ir.Program) (complex128, bool) {
	def := in.Defs[s.name]
	if s.role == Setting {
		def = nil
		if i := slices.IndexFunc(in.Blocks, func(b *ir.Block) bool { return b.Pos == s.entry.Block.Position(0) }); i >= 0 {
			def = in.Blocks[i].Setting(s.name)
		}
	}
	z := (&calculator{Program: in, evaluated: p.Evaluated, values: map[*ir.Def]complex128{}}).defined(def)
	return z, isFinite(z)
}

func isFinite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }

func (c *calculator) defined(def *ir.Def) complex128 {
	if def == nil || def.Params != nil {
		return cmplx.NaN()
	}
	if _, seen := c.values[def]; !seen {
		c.values[def] = cmplx.NaN() // ends a cycle
		c.values[def] = c.of(def.Body, nil)
		if x, ok := c.evaluated[def.Name]; ok && def == c.Defs[def.Name] && !isFinite(c.values[def]) {
			c.values[def] = complex(x, 0)
		}
	}
	return c.values[def]
}

func (c *calculator) of(e ir.Expr, args []complex128) complex128 {
	if c.visits++; c.visits > maxVisits {
		return cmplx.NaN()
	}
	switch e := e.(type) {
	case *ir.Number:
		return e.Value
	case *ir.Name:
		switch {
		case e.Scope == ir.Parameter:
			return args[e.Index]
		case e.Scope == ir.Global:
			return c.defined(c.Defs[e.Name])
		case e.Scope == ir.Builtin && stdlib.Lookup(e.Name).Kind == stdlib.Constant:
			return stdlib.Lookup(e.Name).Value
		}
	case *ir.Unary:
		if e.Op == "-" {
			return -c.of(e.X, args)
		}
		return operate("==", c.of(e.X, args), 0)
	case *ir.Binary:
		return operate(e.Op, c.of(e.X, args), c.of(e.Y, args))
	case *ir.Call:
		values := make([]complex128, len(e.Args))
		for i, arg := range e.Args {
			values[i] = c.of(arg, args)
		}
		if name, ok := e.Func.(*ir.Name); ok && name.Scope != ir.Parameter {
			return c.call(name, values)
		}
	}
	return cmplx.NaN()
}

func (c *calculator) call(name *ir.Name, args []complex128) complex128 {
	switch b := stdlib.Lookup(name.Name); {
	case slices.ContainsFunc(args, func(z complex128) bool { return !isFinite(z) }):
	case name.Scope != ir.Builtin:
		def := c.Models[name.Name]
		if name.Scope == ir.Global {
			def = c.Defs[name.Name]
		}
		if len(def.Params) == len(args) {
			return c.of(def.Body, args)
		}
	case len(args) < b.MinArgs || len(args) > b.MaxArgs:
	case b.Name == "where" && args[0] != 0:
		return args[1]
	case b.Name == "where":
		return args[2]
	case b.Eval != nil:
		if z, err := b.Eval(args); err == nil {
			return z
		}
	}
	return cmplx.NaN()
}

func operate(op string, x, y complex128) complex128 {
	if !isFinite(x) || !isFinite(y) {
		return cmplx.NaN()
	}
	switch op {
	case "+":
		return x + y
	case "-":
		return x - y
	case "*":
		return x * y
	case "/":
		return x / y
	case "^":
		return stdlib.Pow(x, y)
	}
	a, b := real(x), real(y)
	if imag(x) != 0 || imag(y) != 0 {
		return cmplx.NaN()
	}
	if op == "<" && a < b || op == "<=" && a <= b || op == ">" && a > b || op == ">=" && a >= b || op == "==" && a == b ||
		op == "!=" && a != b || op == "and" && a != 0 && b != 0 || op == "or" && (a != 0 || b != 0) {
		return 1
	}
	return 0
}

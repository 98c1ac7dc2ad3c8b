package script

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/tools/go/ssa"

	"hgc/lang/ir"
	"hgc/runtime/internal/script/library"
)

// A warner notes something that is valid Go, and probably not what was meant.
type warner func(pos token.Pos, message, remedy string)

func (u *compilation) warnings() (all ir.Diagnostics) {
	warn := func(pos token.Pos, message, remedy string) {
		all = append(all, ir.Diagnostic{Pos: u.at(pos), Warning: true, Message: message, Remedy: remedy})
	}
	u.warnOfNames(warn)
	u.warnOfState(warn)
	u.warnOfPitfalls(warn)
	slices.SortStableFunc(all, func(a, b ir.Diagnostic) int { return a.Pos.Line - b.Pos.Line })
	return all
}

// unusedFunctions returns the functions, but not methods, that the script never uses itself.
func (u *compilation) unusedFunctions() (unused []*types.Func) {
	used := map[types.Object]bool{}
	for _, object := range u.info.Uses {
		used[object] = true
	}
	for _, decl := range u.syntax.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil && !slices.Contains(hooks, Hook(f.Name.Name)) {
			if object, ok := u.info.Defs[f.Name].(*types.Func); ok && !used[object] {
				unused = append(unused, object)
			}
		}
	}
	return unused
}

// nearestHook returns the hook that a name seems to be meant for.
func nearestHook(name string) (nearest Hook, ok bool) {
	name, least := strings.ToLower(name), 3
	for _, h := range hooks {
		distance := levenshtein.ComputeDistance(name, strings.ToLower(string(h)))
		if strings.Contains(name, strings.ToLower(string(h))) {
			distance = min(distance, 2)
		}
		if distance < least {
			nearest, least = h, distance
		}
	}
	return nearest, nearest != ""
}

func (u *compilation) warnOfNames(warn warner) {
	for _, f := range u.unusedFunctions() {
		message := f.Name() + " is not a hook, and is never called"
		if h, ok := nearestHook(f.Name()); ok {
			warn(f.Pos(), message, fmt.Sprintf("did you mean %s?", h))
		} else if isHook(f) {
			warn(f.Pos(), message, "the hooks are Start, Step, Reject and Converged")
		}
	}
}

// warnOfState finds the package variables that change after they have been set up.
func (u *compilation) warnOfState(warn warner) {
	changed := map[*ssa.Global]bool{}
	var functions []*ssa.Function
	for _, object := range u.info.Defs {
		if f, ok := object.(*types.Func); ok && u.program.FuncValue(f) != nil {
			functions = append(functions, u.program.FuncValue(f))
		}
	}
	functions = append(functions, u.pkg.Func("init"))
	for i := 0; i < len(functions); i++ {
		f := functions[i]
		functions = append(functions, f.AnonFuncs...)
		settingUp := f.Name() == "init" || strings.HasPrefix(f.Name(), "init#")
		for _, block := range f.Blocks {
			for _, instr := range block.Instrs {
				if store, ok := instr.(*ssa.Store); ok && mayBeClosure(store.Val) || !settingUp {
					for _, target := range targets(instr) {
						changed[variableOf(target)] = true
					}
				}
			}
		}
	}
	for _, name := range u.pkg.Pkg.Scope().Names() {
		if v := u.pkg.Var(name); v != nil && changed[v] {
			warn(v.Pos(), fmt.Sprintf("the package variable %s can change during the run, and hgc resume would start it afresh", name),
				"keep such numbers with r.Remember and r.Recall")
		}
	}
}

// mayBeClosure reports whether v is a function that may have variables of its own.
func mayBeClosure(v ssa.Value) bool {
	_, isFunction := v.Type().Underlying().(*types.Signature)
	_, isPlain := v.(*ssa.Function)
	_, isConverted := v.(*ssa.ChangeType)
	return isFunction && !isPlain && !isConverted
}

// targets returns the values through which an instruction may write.
func targets(instr ssa.Instruction) []ssa.Value {
	switch i := instr.(type) {
	case *ssa.Store:
		return []ssa.Value{i.Addr}
	case *ssa.MapUpdate:
		return []ssa.Value{i.Map}
	case ssa.CallInstruction:
		call := i.Common()
		if b, ok := call.Value.(*ssa.Builtin); ok && slices.Contains([]string{"copy", "clear", "delete"}, b.Name()) {
			return call.Args[:1]
		}
		return slices.DeleteFunc(slices.Clone(call.Args), func(arg ssa.Value) bool {
			_, pointer := arg.Type().Underlying().(*types.Pointer)
			return !pointer
		})
	}
	return nil
}

// variableOf returns the package variable that v is a part of, or nil.
func variableOf(v ssa.Value) *ssa.Global {
	switch v := v.(type) {
	case *ssa.Global:
		return v
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.UnOp, *ssa.Slice, *ssa.Field, *ssa.Lookup:
		return variableOf(*v.(ssa.Instruction).Operands(nil)[0])
	}
	return nil
}

// warnOfPitfalls finds valid Go that does not do what it seems to: 2^3, 1/2 and r.J = 0.
func (u *compilation) warnOfPitfalls(warn warner) {
	ast.Inspect(u.syntax, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.BinaryExpr:
			x, isLiteral := node.X.(*ast.BasicLit)
			result := u.info.Types[node].Value
			switch y := u.info.Types[node.Y].Value; {
			case !isLiteral || x.Kind != token.INT:
			case node.Op == token.XOR && (x.Value == "2" || x.Value == "10"):
				warn(node.OpPos, "^ is not a power in Go, but an exclusive or", "write math.Pow(x, y), or a number such as 1e-3")
			case node.Op == token.QUO && result != nil &&
				constant.Compare(constant.BinaryOp(result, token.MUL, y), token.NEQ, u.info.Types[x].Value) && isIntLiteral(node.Y):
				warn(node.OpPos, fmt.Sprintf("%s is %s in Go, which divides whole numbers without remainder", types.ExprString(node), result),
					fmt.Sprintf("write %s.0/%s", x.Value, types.ExprString(node.Y)))
			}
		case *ast.AssignStmt:
			for _, target := range node.Lhs {
				if field, ok := target.(*ast.SelectorExpr); ok && u.info.TypeOf(field.X) != nil &&
					u.info.TypeOf(field.X).String() == "*"+library.HookPath+".Run" {
					warn(field.Pos(), "setting "+types.ExprString(field)+" changes nothing in the run", "use r.Set, r.SetGamma, r.SetK or r.Stop")
				}
			}
		}
		return true
	})
}

func isIntLiteral(e ast.Expr) bool {
	literal, ok := e.(*ast.BasicLit)
	return ok && literal.Kind == token.INT
}

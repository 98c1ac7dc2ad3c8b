package released

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// apidiff does not look into the types of other packages, and so misses a change to an
// internal type that has an exported alias. The API is therefore written out as the source
// of a single package, in which runtime.Solve is Runtime_Solve and internal types are
// unexported. A type may then move, as long as it keeps its fields and methods.

func TestExportedNamesAreKept(t *testing.T) {
	t.Parallel()
	today := describeAPI(t)
	for _, release := range []string{"fef25a4", "c6ae4ba"} {
		released, err := os.ReadFile("testdata/" + release + "/api.txt")
		check(t, err)
		for _, message := range breaks(t, string(released), today) {
			// The format may rise. The tests of the run folders show that format 1 still opens.
			if !strings.HasPrefix(message, "Runtime_Format: value changed") {
				t.Errorf("since %s: %s", release, message)
			}
		}
	}
}

func TestMovedTypesAreNoBreak(t *testing.T) {
	const before = "package api; type A = old; type old struct{ X int }"
	if got := breaks(t, before, "package api; type A = moved; type moved struct{ X, Y int }"); len(got) != 0 {
		t.Errorf("a moved type gives %q", got)
	}
	if got := breaks(t, before, "package api; type A = moved; type moved struct{ Y int }"); len(got) != 1 {
		t.Errorf("a lost field gives %q", got)
	}
}

func breaks(t *testing.T, before, after string) (messages []string) {
	files, imports := token.NewFileSet(), importer.Default()
	load := func(source string) *types.Package {
		file, err := parser.ParseFile(files, "api.go", source, 0)
		check(t, err)
		pkg, err := (&types.Config{Importer: imports}).Check("api", files, []*ast.File{file}, nil)
		check(t, err)
		return pkg
	}
	for _, change := range apidiff.Changes(load(before), load(after)).Changes {
		if !change.Compatible {
			messages = append(messages, change.Message)
		}
	}
	return messages
}

func describeAPI(t *testing.T) string {
	var paths []string
	for _, path := range strings.Fields("docs lang lang/ir lang/lsp numerics runtime runtime/hook scripts scripts/annealgamma scripts/growk scripts/guardgamma scripts/ramp stdlib") {
		paths = append(paths, "hgc/"+path)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	check(t, err)
	d := description{declarations: map[string]string{}, imports: map[string]bool{}}
	for _, pkg := range loaded {
		for _, name := range pkg.Types.Scope().Names() {
			if token.IsExported(name) {
				d.declare(pkg.Types.Scope().Lookup(name))
			}
		}
	}
	text := "package api\n\n"
	for _, path := range slices.Sorted(maps.Keys(d.imports)) {
		text += fmt.Sprintf("import %q\n", path)
	}
	for _, name := range slices.Sorted(maps.Keys(d.declarations)) {
		text += d.declarations[name] + "\n"
	}
	return text
}

type description struct {
	declarations map[string]string
	imports      map[string]bool
}

// No exported name gives a value of these types, so no program can call a method that takes one.
var uncallable = regexp.MustCompile(`objective\.Functional|control\.Variables`)

var notInName = regexp.MustCompile(`\W`)

func flatName(qualified string, exported bool) string {
	name := notInName.ReplaceAllString(strings.TrimPrefix(qualified, "hgc/"), "_")
	if !exported || strings.Contains(qualified, "/internal/") {
		return name
	}
	return strings.ToUpper(name[:1]) + name[1:]
}

func (d description) declare(object types.Object) {
	name := flatName(object.Pkg().Path()+"."+object.Name(), true)
	switch object := object.(type) {
	case *types.Const:
		kind := d.spell(object.Type())
		if strings.HasPrefix(kind, "untyped") {
			kind = ""
		}
		value := object.Val().ExactString()
		if strings.Contains(object.Type().String(), "float") {
			value = "1.0*" + value
		}
		d.declarations[name] = fmt.Sprintf("const %s %s = %s", name, kind, value)
	case *types.Var:
		d.declarations[name] = "var " + name + " " + d.spell(object.Type())
	case *types.Func:
		d.declarations[name] = "func " + name + d.signature(object.Signature()) + " { panic(0) }"
	case *types.TypeName:
		if target := d.spell(object.Type()); target != name {
			d.declarations[name] = "type " + name + " = " + target
		}
	}
}

// spell writes a type, and declares those of hgc that it mentions.
func (d description) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if pkg := t.Obj().Pkg(); pkg != nil && strings.HasPrefix(pkg.Path(), "hgc/") {
			return d.named(t)
		} else if pkg != nil {
			d.imports[pkg.Path()] = true
			var arguments []string
			for argument := range t.TypeArgs().Types() {
				arguments = append(arguments, d.spell(argument))
			}
			return strings.TrimSuffix(pkg.Name()+"."+t.Obj().Name()+"["+strings.Join(arguments, ", ")+"]", "[]")
		}
	case *types.Pointer:
		return "*" + d.spell(t.Elem())
	case *types.Slice:
		return "[]" + d.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(t.Elem()))
	case *types.Map:
		return "map[" + d.spell(t.Key()) + "]" + d.spell(t.Elem())
	case *types.Signature:
		return "func" + d.signature(t)
	case *types.Struct:
		text := "struct {" + d.fields(t, t)
		if !types.Comparable(t) {
			text += " _ func();"
		}
		return text + " }"
	case *types.Interface:
		text := "interface {"
		for m := range t.Methods() {
			if m.Exported() {
				text += " " + m.Name() + d.signature(m.Signature()) + ";"
			} else {
				text += " " + m.Name() + "();"
			}
		}
		return text + " }"
	}
	return t.String()
}

func (d description) named(t *types.Named) string {
	name := flatName(t.String(), t.Obj().Exported())
	if _, seen := d.declarations[name]; seen {
		return name
	}
	d.declarations[name] = ""
	text := "type " + name + " " + d.spell(t.Underlying())
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if !m.Obj().Exported() || uncallable.MatchString(m.Type().(*types.Signature).Params().String()) {
			continue
		}
		receiver := name
		if types.NewMethodSet(t).Lookup(m.Obj().Pkg(), m.Obj().Name()) == nil {
			receiver = "*" + name
		}
		text += fmt.Sprintf("\nfunc (%s) %s%s { panic(0) }", receiver, m.Obj().Name(), d.signature(m.Type().(*types.Signature)))
	}
	d.declarations[name] = text
	return name
}

// fields lists the exported fields that outer has through s, the promoted ones included.
func (d description) fields(outer, s *types.Struct) (text string) {
	for f := range s.Fields() {
		if found, _, _ := types.LookupFieldOrMethod(outer, true, nil, f.Name()); f.Exported() && found == f {
			text += " " + f.Name() + " " + d.spell(f.Type()) + ";"
		}
		inner := f.Type()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem()
		}
		if inner, ok := inner.Underlying().(*types.Struct); ok && f.Embedded() {
			text += d.fields(outer, inner)
		}
	}
	return text
}

func (d description) signature(s *types.Signature) string {
	list := func(tuple *types.Tuple, variadic bool) string {
		var items []string
		for v := range tuple.Variables() {
			items = append(items, d.spell(v.Type()))
		}
		if last := len(items) - 1; variadic {
			items[last] = "..." + strings.TrimPrefix(items[last], "[]")
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	return list(s.Params(), s.Variadic()) + " " + list(s.Results(), false)
}

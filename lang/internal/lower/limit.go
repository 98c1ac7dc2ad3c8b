package lower

import (
	"slices"

	"hgc/lang/internal/spell"
	"hgc/lang/internal/syntax"
	"hgc/lang/ir"
)

// ListsFields reports whether a setting takes a list of the labels of field blocks.
func ListsFields(kind, setting string) bool { return kind == "limit" && setting == "fields" }

// resolveFields returns such a list as one of words, each spelt as its block's label is.
func (l *lowering) resolveFields(def *ir.Def) ir.Expr {
	const example = "label the fields, as in field x { … }, and write fields = [x, y]"
	written, ok := def.Body.(*ir.List)
	if _, broken := def.Body.(*syntax.Broken); broken {
		return def.Body
	} else if !ok || len(written.Items) == 0 {
		l.fail(def.Body.Position(), "fields must be a list of the labels of fields", example)
		return &syntax.Broken{Pos: def.Pos}
	}
	var labels, seen []string
	for _, b := range blocksOf(l.program, "field") {
		if b.Label != "" {
			labels = append(labels, b.Label)
		}
	}
	list := &ir.List{Pos: written.Pos}
	for _, item := range written.Items {
		var name string
		switch item := item.(type) {
		case *ir.Name:
			name = item.Name
		case *ir.String:
			name = item.Value
		}
		switch i := slices.IndexFunc(labels, func(label string) bool { return Canonical(label) == Canonical(name) }); {
		case name == "":
			l.fail(item.Position(), "each of fields must be the label of a field", example)
		case i < 0:
			l.fail(item.Position(), "no field is labelled "+name, spell.Suggest(name, labels, example))
		case slices.Contains(seen, labels[i]):
			l.fail(item.Position(), "field "+name+" is listed twice", "list each once")
		default:
			seen, list.Items = append(seen, labels[i]), append(list.Items, &ir.Word{Pos: item.Position(), Value: labels[i]})
		}
	}
	return list
}

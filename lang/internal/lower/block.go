package lower

import (
	"fmt"
	"slices"
	"strings"

	"hgc/lang/internal/spell"
	"hgc/lang/ir"
	"hgc/stdlib"
)

func blocksOf(p *ir.Program, kind string) []*ir.Block {
	var blocks []*ir.Block
	for _, b := range p.Blocks {
		if b.Kind == kind {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// settingOf returns the library's entry for a block's setting, or nil.
func settingOf(block *ir.Block, def *ir.Def) *stdlib.Setting {
	if block == nil {
		return nil
	}
	return stdlib.LookupBlock(block.Kind).Setting(def.Name)
}

func kindNames() []string {
	var names []string
	for _, kind := range stdlib.Blocks() {
		names = append(names, kind.Kind)
	}
	return names
}

func settingNames(kind *stdlib.Block) []string {
	var names []string
	for _, s := range kind.Settings {
		names = append(names, s.Name)
	}
	return names
}

// kindsWith lists the kinds of block that have a setting of that name.
func kindsWith(setting string) []string {
	var kinds []string
	for _, kind := range stdlib.Blocks() {
		if kind.Setting(setting) != nil {
			kinds = append(kinds, kind.Kind)
		}
	}
	return kinds
}

func unknownKind(kind string) (message, remedy string) {
	return kind + " is not a kind of block", spell.Suggest(kind, kindNames(), "the kinds are "+spell.List(kindNames(), "and"))
}

// otherSettingNames holds what other programs call a setting.
var otherSettingNames = map[string]string{
	"tol": "tolerance", "maxiter": "iterations", "max_iter": "iterations", "max_iterations": "iterations",
	"N": "points", "n": "points", "size": "points", "min": "from", "xmin": "from", "start": "from", "max": "to", "xmax": "to", "end": "to",
	"mu": "operator", "dipole": "operator", "target": "state",
	"dx": "points", "dt": "steps", "nt": "steps", "Nt": "steps", "frequency": "filter", "band": "filter",
}

func unknownSetting(kind *stdlib.Block, name string) (message, remedy string) {
	message = kind.Kind + " has no setting " + name
	names := settingNames(kind)
	switch other := otherSettingNames[name]; {
	case kind.Setting(other) != nil:
		return message, "did you mean " + other + "?"
	case slices.Contains(problemNames, name):
		return message, name + " is defined at the top level, outside any block"
	case kindsWith(name) != nil:
		return message, name + " belongs in the " + spell.List(kindsWith(name), "or") + " block"
	}
	return message, spell.Suggest(name, names, "its settings are "+spell.List(names, "and")+"; names of your own go outside the block")
}

// checkHead reports whether the block is of a known kind, and checks its label.
func (l *lowering) checkHead(b *ir.Block) bool {
	switch kind := stdlib.LookupBlock(b.Kind); {
	case l.tooManyErrors():
		return kind != nil
	case kind == nil:
		message, remedy := unknownKind(b.Kind)
		l.fail(b.Pos, message, remedy)
		l.lostBlock = true
		return false
	case !kind.Repeats && b.Label != "":
		l.fail(b.Pos, "a problem has one "+b.Kind+" block, which takes no label", "remove "+b.Label)
	case b.Kind == "script" && b.Label == "":
		l.fail(b.Pos, "a script block needs the script's name", `write script "anneal-gamma" { … } or script "file.go" { … }`)
	}
	return true
}

func (l *lowering) failRepeated(b, first *ir.Block) {
	at := place(first.Pos, b.Pos)
	switch {
	case !stdlib.LookupBlock(b.Kind).Repeats:
		l.fail(b.Pos, "there is a second "+b.Kind+" block; the first is at "+at, "put all the settings in one")
	case b.Kind == "grid":
		l.fail(b.Pos, "there is a second grid block for the same coordinate; the first is at "+at, planeRemedy)
	case b.Label == "":
		l.fail(b.Pos, "there is a second "+b.Kind+" block without a label; the first is at "+at,
			"tell them apart by labels, as in "+b.Kind+" a { … } and "+b.Kind+" b { … }")
	default:
		l.fail(b.Pos, "there is a second "+b.Kind+" block labelled "+b.Label+"; the first is at "+at, "give each a label of its own")
	}
}

// checkSettings checks the settings that are there.
func (l *lowering) checkSettings() {
	for _, b := range l.program.Blocks {
		kind := stdlib.LookupBlock(b.Kind)
		for _, def := range b.Settings {
			switch setting := kind.Setting(def.Name); {
			case l.tooManyErrors():
				return
			case setting == nil && !kind.Open:
				message, remedy := unknownSetting(kind, def.Name)
				l.fail(def.Pos, message, remedy)
			case len(def.Params) > 0 && (setting == nil || setting.Param == ""):
				l.fail(def.Pos, def.Name+" of "+b.Kind+" is not a function", "write "+def.Name+" = …")
			case len(def.Params) > 1 && !l.takesPoint(b, def):
				l.fail(def.Pos, def.Name+" is a function of one variable", "write "+LeftSide(setting)+" = …")
			}
		}
		l.checkCombinations(b, kind)
	}
}

// checkCombinations checks the settings that exclude or need each other.
func (l *lowering) checkCombinations(b *ir.Block, kind *stdlib.Block) {
	for _, group := range exclusive(kind) {
		if given := settingsAmong(b, group); len(given) > 1 {
			remedy := "remove one of the two"
			if b.Kind == "field" && slices.Contains(kind.OneOf, given[0].Name) {
				remedy = "give each a field block of its own; fields on one operator add up"
			}
			l.fail(given[1].Pos, fmt.Sprintf("%s takes %s or %s, but not both", b.Kind, given[0].Name, given[1].Name), remedy)
			return
		}
	}
	for _, def := range b.Settings {
		if s, chosen := kind.Setting(def.Name), settingsAmong(b, kind.OneOf); s != nil && chosen != nil && !belongs(s, b) {
			remedy := "remove it"
			if strings.HasPrefix(def.Name, "guess") {
				remedy += "; each knob has a guess of its own"
			}
			l.fail(def.Pos, fmt.Sprintf("%s is for a %s with a %s, and this one has a %s", def.Name, b.Kind, spell.List(s.With, "or"), chosen[0].Name), remedy)
		}
	}
}

// belongs reports whether a block has what a setting needs beside it.
func belongs(s *stdlib.Setting, b *ir.Block) bool {
	return s.With == nil || settingsAmong(b, s.With) != nil
}

// exclusive lists the groups of settings of which a block may have only one.
func exclusive(kind *stdlib.Block) [][]string { return [][]string{kind.OneOf, kind.AtMostOne} }

func settingsAmong(b *ir.Block, names []string) []*ir.Def {
	var given []*ir.Def
	for _, def := range b.Settings {
		if slices.Contains(names, def.Name) {
			given = append(given, def)
		}
	}
	return given
}

// LeftSide is the left side of a setting, as it is mostly written.
func LeftSide(s *stdlib.Setting) string {
	if s.Param == "" || slices.Contains([]string{"operator", "potential", "limit", "rate"}, s.Name) {
		return s.Name
	}
	return s.Name + "(" + s.Param + ")"
}

// defaultsToMu reports whether the block takes mu as its operator.
func defaultsToMu(b *ir.Block) bool {
	s := stdlib.LookupBlock(b.Kind).Setting("operator")
	return s != nil && s.Default == "mu" && b.Setting("operator") == nil
}

func isBounded(b *ir.Block) bool {
	return b.Kind != "script" && settingsAmong(b, []string{"at_least", "at_most"}) != nil
}

// isGoal reports whether a block asks something of the field.
func isGoal(b *ir.Block) bool {
	return isBounded(b) || slices.Contains([]string{"emission", "final", "track", "gate"}, b.Kind)
}

// checkRequired reports what the problem lacks. Blocks and settings are checked only if the
// problem is clean of errors so far, since one may be there under a wrong name.
func (l *lowering) checkRequired(clean bool) {
	p := l.program
	file := ir.Pos{File: p.File}
	l.requireValue("H0", file, "the Hamiltonian H0 is not defined", "add it, as in H0 = diag(1, 4), or H0 = P^2/2 + V(X) on a grid")
	l.requireValue("T", file, "the duration T is not defined", "add it, as in T = 100 or T = 50 fs")
	if p.Defs["psi0"] != nil {
		l.requireValue("psi0", file, "", "")
	}
	if !clean {
		return
	}
	if i := slices.IndexFunc(p.Blocks, defaultsToMu); i >= 0 {
		l.requireValue("mu", p.Blocks[i].Pos, "the dipole mu is not defined, and this "+p.Blocks[i].Kind+" block names no operator",
			"add mu, as in mu = X or mu = sigma_x, or give the block an operator")
	}
	if blocksOf(p, "field") == nil {
		l.fail(file, "there is no field block, so nothing drives the system", "add one, as in field { filter(w) = rect(w, 0.9, 1.1) }")
	}
	if !slices.ContainsFunc(p.Blocks, isGoal) {
		l.fail(file, "there is no emission, final, track or gate block, so the problem has no goal", "add one, as in emission { filter(w) = rect(w, 2.9, 3.1) }")
	}
	for _, b := range p.Blocks {
		kind := stdlib.LookupBlock(b.Kind)
		var missing []string
		for _, s := range kind.Settings {
			if s.Required && belongs(&s, b) && b.Setting(s.Name) == nil && (s.Name != "kappa" || !isBounded(b)) {
				missing = append(missing, LeftSide(&s))
			}
		}
		switch {
		case missing != nil && b.Pos.Line == 0:
			l.fail(b.Pos, "the problem has no "+b.Kind+" block", "add one to the file, or also set its "+spell.List(missing, "and"))
		case missing != nil:
			l.fail(b.Pos, "the "+b.Kind+" block needs "+spell.List(missing, "and"), "add "+strings.Join(missing, " = …; ")+" = …")
		case kind.OneOf != nil && settingsAmong(b, kind.OneOf) == nil:
			l.fail(b.Pos, "the "+b.Kind+" block needs "+spell.List(kind.OneOf, "or"), "add one of them, as in "+LeftSide(kind.Setting(kind.OneOf[0]))+" = …")
		case b.Kind == "knob":
			l.checkKnob(b)
		}
	}
}

var notFunctions = map[string]string{
	"H0":   "write H0 = … in terms of X and P, or as a matrix; hgc adds the field through mu",
	"T":    "write T = …",
	"mu":   "write mu = … in terms of X, or give the function another name and write mu = dipole(X)",
	"psi0": "give the function another name, and write psi0 = wave(packet)",
}

// requireValue checks that a top-level name is defined, and is no function.
func (l *lowering) requireValue(name string, pos ir.Pos, message, remedy string) {
	if def := l.program.Defs[name]; def != nil {
		if len(def.Params) > 0 {
			l.fail(def.Pos, name+" cannot be a function", notFunctions[name])
		}
		return
	}
	for _, other := range l.order {
		if intendedName(other) == name {
			pos, remedy = l.program.Defs[other].Pos, "if "+l.spelt[other]+" is meant for it, write "+name+": "+howItDiffers(other)
			break
		}
	}
	l.fail(pos, message, remedy)
}

// howItDiffers says why a name is not taken for the intended one.
func howItDiffers(name string) string {
	if spell.HasLookalike(name) {
		return "this name has a letter that only looks Latin"
	}
	return "spelling and case matter"
}

// intendedName returns the one of problemNames that name may be a mistake for, or "".
func intendedName(name string) string {
	return map[string]string{
		"h0": "H0", "h": "H0", "ho": "H0", "hamiltonian": "H0",
		"t": "T", "tf": "T", "tmax": "T", "tfinal": "T", "duration": "T",
		"mu": "mu", "dipole": "mu",
		"psi0": "psi0", "psi": "psi0", "psio": "psi0", "phi0": "psi0", "psiinit": "psi0", "initial": "psi0", "initialstate": "psi0",
	}[strings.ToLower(spell.Transliterate(name))]
}

package lower

import (
	"slices"
	"strings"

	"hgc/lang/internal/spell"
	"hgc/stdlib"
)

// foreignNames holds the remedy for names that paper or another language knows.
var foreignNames = map[string]string{
	"e": "write exp(x) for e^x; the electron's charge is 1 in atomic units",
	"i": "write 1i for the imaginary unit", "j": "write 1i for the imaginary unit",
	"hbar": "ħ is 1 in atomic units: leave it out", "ħ": "ħ is 1 in atomic units: leave it out",
	"ln": "write log, which is the natural logarithm", "log10": "write log(x)/log(10)", "log2": "write log(x)/log(2)",
	"real": "write re", "imag": "write im", "pow": "write a^b", "ceil": "write -floor(-x)", "round": "write floor(x + 0.5)",
	"sign": "write (x > 0) - (x < 0)", "mod": "write a - b*floor(a/b)", "if": "write where(condition, a, b)",
	"arcsin": "write asin", "arccos": "write acos", "arctan": "write atan",
	"heaviside": "write step", "Heaviside": "write step", "theta": "define it, or write step for the step function", "θ": "define it, or write Θ or step for the step function",
	"eye": "write I, which takes its size from what it meets", "identity": "write I, which takes its size from what it meets",
	"tensor": "write kron", "destroy": "write annihilate", "create": "write dagger(annihilate(n))", "transpose": "write dagger for the adjoint",
	"inf": "write a large number, such as 1e300", "Inf": "write a large number, such as 1e300",
	"yes": "write true", "on": "write true", "no": "write false", "off": "write false",
	"sx": "write sigma_x", "sy": "write sigma_y", "sz": "write sigma_z",
	"expm": "write exp, which applies to a Hermitian operator", "sqrtm": "write sqrt, which applies to a Hermitian operator",
	"zeros": "write 0*I", "array": "write the brackets alone, as in [[1, 0], [0, 1]]", "Qobj": "write the brackets alone, as in [[1, 0], [0, 1]]",
	"linspace": "the points of X come from the grid block, and hgc chooses the times and frequencies",
	"arange":   "the points of X come from the grid block, and hgc chooses the times and frequencies",
	"qeye":     "write I, which takes its size from what it meets", "num": "write dagger(annihilate(n))*annihilate(n)",
	"fock": "write basis(n)", "ket": "write basis(n) or eigenstate(n)", "dag": "write dagger", "adjoint": "write dagger",
	"eig": "write energy(n) or eigenstate(n)", "diff": "write derivative(f, x)", "gradient": "write derivative(f, x)",
	"load": "write table(path) or read_matrix(path)", "loadtxt": "write table(path) or read_matrix(path)",
	"erfc": "write 1 - erf(x)", "cot": "write 1/tan(x)", "complex": "write a + 1i*b",
	"c":    "define it: the speed of light is 137.036 in atomic units; photon(800 nm) is the frequency of a wavelength",
	"dx":   "write P^2/2 for the kinetic energy, and derivative(f, X) for the slope of a function",
	"cm":   "a wavenumber is written as in 2000 cm^-1",
	"bfgs": "it is a word that only method takes, in the solve block", "relaxation": "it is a word that only method takes, in the solve block",
	"global": "it is a word that only method takes, in the solve block",
	"psi0":   "define it, or write eigenstate(0) for the ground state",
}

// frequencyNames are what people call a filter's parameter.
var frequencyNames = []string{"w", "ω", "omega"}

func (l *lowering) remedyForUnknown(name string, in scope) string {
	setting := settingOf(in.block, in.def)
	_, isUnit := stdlib.LookupUnit(name)
	isUnit = isUnit && name != "cm" // 2000/cm is a wavenumber
	isVariable := name == "t" || slices.Contains(frequencyNames, name)
	switch {
	case setting != nil && setting.Param != "" && len(in.def.Params) == 0 && (name == setting.Param || setting.Param == "w" && slices.Contains(frequencyNames, name)):
		return "name the parameter on the left: " + in.def.Name + "(" + name + ") = …"
	case in.block != nil && in.block.Setting(name) != nil:
		return "an expression sees top-level names, and never a block's settings: define " + name + " outside the block"
	case isUnit && len(name) > 1:
		return "a unit follows a number directly, as in 2 " + name + "; write (1 " + name + ") for the unit alone"
	case (isVariable || name == "x") && len(in.def.Params) == 1:
		return "the parameter of " + in.def.Name + " is called " + in.def.Params[0]
	case isVariable && in.block == nil && in.def.Name == "H0":
		return "H0 does not depend on time or frequency; hgc adds the field through mu"
	case isVariable && in.block == nil && len(in.def.Params) == 0 && !slices.Contains(problemNames, in.def.Name):
		return "define it, or make it a parameter: " + in.def.Name + "(" + name + ") = …"
	case foreignNames[name] != "":
		return foreignNames[name]
	}
	candidates := slices.Concat(in.def.Params, slices.DeleteFunc(slices.Clone(l.order), func(n string) bool { return n == in.def.Name && in.block == nil }))
	for _, b := range stdlib.Builtins() {
		candidates = append(candidates, b.Name)
	}
	remedy := "define it, as in " + name + " = …"
	if kinds := kindsWith(name); kinds != nil {
		remedy = "an expression never sees a block's settings: define " + name + " at the top level, and use that in the " + kinds[0] + " block too"
	}
	candidates = append(candidates, sortedKeys(l.program.Models)...)
	if product := asProduct(name, candidates); product != "" && spell.OtherSpelling(name, candidates) == "" {
		if near := spell.Nearest(name, candidates); near != "" && len(name) > 2 {
			return "did you mean " + near + ", or " + product + "?"
		}
		return "did you mean " + product + "?"
	}
	return spell.Suggest(name, candidates, remedy)
}

// asProduct reads a name as two that were written side by side, as mX for m*X, or gives "".
func asProduct(name string, known []string) string {
	for _, left := range known {
		right, ok := strings.CutPrefix(name, left)
		if b := stdlib.Lookup(left); ok && (b == nil || !b.IsFunction()) && slices.Contains(known, right) {
			return left + "*" + right
		}
	}
	return ""
}

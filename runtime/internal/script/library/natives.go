package library

import (
	"math"
	"math/bits"
	"math/cmplx"
	"sort"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// standard lists the natives from Go's own library. None reads a file, the clock or
// a random source, so that a run can be repeated.
func standard(env Environment) map[string]functions {
	sizes := sized{env}
	return map[string]functions{
		"cmp": {}, "errors": {}, "iter": {}, "maps": {}, "slices": {},
		"fmt": {"write": func(text string) int {
			env.Print(text)
			return len(text)
		}},
		"math": {
			"Abs": math.Abs, "Acos": math.Acos, "Acosh": math.Acosh, "Asin": math.Asin,
			"Asinh": math.Asinh, "Atan": math.Atan, "Atan2": math.Atan2, "Atanh": math.Atanh,
			"Cbrt": math.Cbrt, "Ceil": math.Ceil, "Copysign": math.Copysign, "Cos": math.Cos,
			"Cosh": math.Cosh, "Dim": math.Dim, "Erf": math.Erf, "Erfc": math.Erfc,
			"Erfcinv": math.Erfcinv, "Erfinv": math.Erfinv, "Exp": math.Exp, "Exp2": math.Exp2,
			"Expm1": math.Expm1, "FMA": math.FMA, "Float32bits": math.Float32bits,
			"Float32frombits": math.Float32frombits, "Float64bits": math.Float64bits,
			"Float64frombits": math.Float64frombits, "Floor": math.Floor, "Frexp": math.Frexp,
			"Gamma": math.Gamma, "Hypot": math.Hypot, "Ilogb": math.Ilogb, "Inf": math.Inf,
			"IsInf": math.IsInf, "IsNaN": math.IsNaN, "J0": math.J0, "J1": math.J1, "Jn": math.Jn,
			"Ldexp": math.Ldexp, "Lgamma": math.Lgamma, "Log": math.Log, "Log10": math.Log10,
			"Log1p": math.Log1p, "Log2": math.Log2, "Logb": math.Logb, "Max": math.Max, "Min": math.Min,
			"Mod": math.Mod, "Modf": math.Modf, "NaN": math.NaN, "Nextafter": math.Nextafter,
			"Nextafter32": math.Nextafter32, "Pow": math.Pow, "Pow10": math.Pow10,
			"Remainder": math.Remainder, "Round": math.Round, "RoundToEven": math.RoundToEven,
			"Signbit": math.Signbit, "Sin": math.Sin, "Sincos": math.Sincos, "Sinh": math.Sinh,
			"Sqrt": math.Sqrt, "Tan": math.Tan, "Tanh": math.Tanh, "Trunc": math.Trunc, "Y0": math.Y0,
			"Y1": math.Y1, "Yn": math.Yn,
		},
		"math/bits": {
			"Len": bits.Len, "Len64": bits.Len64, "LeadingZeros": bits.LeadingZeros,
			"LeadingZeros64": bits.LeadingZeros64, "Mul64": bits.Mul64, "OnesCount": bits.OnesCount,
			"OnesCount64": bits.OnesCount64, "Reverse": bits.Reverse, "Reverse64": bits.Reverse64,
			"RotateLeft32": bits.RotateLeft32, "RotateLeft64": bits.RotateLeft64,
			"TrailingZeros": bits.TrailingZeros, "TrailingZeros64": bits.TrailingZeros64,
		},
		"math/cmplx": {
			"Abs": cmplx.Abs, "Acos": cmplx.Acos, "Acosh": cmplx.Acosh, "Asin": cmplx.Asin,
			"Asinh": cmplx.Asinh, "Atan": cmplx.Atan, "Atanh": cmplx.Atanh, "Conj": cmplx.Conj,
			"Cos": cmplx.Cos, "Cosh": cmplx.Cosh, "Cot": cmplx.Cot, "Exp": cmplx.Exp, "Inf": cmplx.Inf,
			"IsInf": cmplx.IsInf, "IsNaN": cmplx.IsNaN, "Log": cmplx.Log, "Log10": cmplx.Log10,
			"NaN": cmplx.NaN, "Phase": cmplx.Phase, "Polar": cmplx.Polar, "Pow": cmplx.Pow,
			"Rect": cmplx.Rect, "Sin": cmplx.Sin, "Sinh": cmplx.Sinh, "Sqrt": cmplx.Sqrt,
			"Tan": cmplx.Tan, "Tanh": cmplx.Tanh,
		},
		"sort": {
			"Find": sort.Find, "Float64s": sort.Float64s, "Float64sAreSorted": sort.Float64sAreSorted,
			"Ints": sort.Ints, "IntsAreSorted": sort.IntsAreSorted, "Search": sort.Search,
			"SearchFloat64s": sort.SearchFloat64s, "SearchInts": sort.SearchInts,
			"SearchStrings": sort.SearchStrings, "Strings": sort.Strings,
			"StringsAreSorted": sort.StringsAreSorted,
			"Slice":            sort.Slice, "SliceIsSorted": sort.SliceIsSorted, "SliceStable": sort.SliceStable,
			"sortBy": sortBy,
		},
		"strconv": {
			"Atoi": strconv.Atoi, "FormatBool": strconv.FormatBool,
			"FormatFloat": sizes.formatFloat,
			"FormatInt":   strconv.FormatInt, "FormatUint": strconv.FormatUint, "Itoa": strconv.Itoa,
			"ParseBool": strconv.ParseBool, "ParseComplex": strconv.ParseComplex,
			"ParseFloat": strconv.ParseFloat, "ParseInt": strconv.ParseInt,
			"ParseUint": strconv.ParseUint, "Quote": strconv.Quote, "Unquote": strconv.Unquote,
		},
		"strings": {
			"Clone": strings.Clone, "Compare": strings.Compare, "Contains": strings.Contains,
			"ContainsAny": strings.ContainsAny, "ContainsFunc": strings.ContainsFunc,
			"ContainsRune": strings.ContainsRune, "Count": strings.Count, "Cut": strings.Cut,
			"CutPrefix": strings.CutPrefix, "CutSuffix": strings.CutSuffix,
			"EqualFold": strings.EqualFold, "Fields": strings.Fields, "FieldsFunc": strings.FieldsFunc,
			"HasPrefix": strings.HasPrefix, "HasSuffix": strings.HasSuffix, "Index": strings.Index,
			"IndexAny": strings.IndexAny, "IndexByte": strings.IndexByte,
			"IndexFunc": strings.IndexFunc, "IndexRune": strings.IndexRune, "Join": sizes.join,
			"LastIndex": strings.LastIndex, "LastIndexAny": strings.LastIndexAny,
			"LastIndexByte": strings.LastIndexByte, "LastIndexFunc": strings.LastIndexFunc,
			"Map": strings.Map, "Replace": sizes.replace, "ReplaceAll": sizes.replaceAll,
			"Split":  sizes.split,
			"SplitN": sizes.splitN, "ToLower": strings.ToLower,
			"ToTitle": strings.ToTitle, "ToUpper": strings.ToUpper,
			"Trim": strings.Trim, "TrimFunc": strings.TrimFunc, "TrimLeft": strings.TrimLeft,
			"TrimLeftFunc": strings.TrimLeftFunc, "TrimPrefix": strings.TrimPrefix,
			"TrimRight": strings.TrimRight, "TrimRightFunc": strings.TrimRightFunc,
			"TrimSpace": strings.TrimSpace, "TrimSuffix": strings.TrimSuffix,
			"Repeat": sizes.repeat,
		},
		"unicode": {
			"IsDigit": unicode.IsDigit, "IsLetter": unicode.IsLetter, "IsLower": unicode.IsLower,
			"IsNumber": unicode.IsNumber, "IsPrint": unicode.IsPrint, "IsPunct": unicode.IsPunct,
			"IsSpace": unicode.IsSpace, "IsUpper": unicode.IsUpper, "ToLower": unicode.ToLower,
			"ToUpper": unicode.ToUpper,
		},
		"unicode/utf8": {
			"DecodeLastRuneInString": utf8.DecodeLastRuneInString,
			"DecodeRuneInString":     utf8.DecodeRuneInString, "RuneCountInString": utf8.RuneCountInString,
			"RuneLen": utf8.RuneLen, "ValidString": utf8.ValidString,
		},
	}
}

func sortBy(stable bool, n int, less func(i, j int) bool, swap func(i, j int)) {
	if stable {
		sort.Stable(sorter{n, less, swap})
	} else {
		sort.Sort(sorter{n, less, swap})
	}
}

type sorter struct {
	n    int
	less func(i, j int) bool
	swap func(i, j int)
}

func (s sorter) Len() int           { return s.n }
func (s sorter) Less(i, j int) bool { return s.less(i, j) }
func (s sorter) Swap(i, j int)      { s.swap(i, j) }

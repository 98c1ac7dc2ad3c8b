package corpus

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"

	"hgc/runtime/hook"
)

type byLength []string

func (b byLength) Len() int           { return len(b) }
func (b byLength) Less(i, j int) bool { return len(b[i]) < len(b[j]) }
func (b byLength) Swap(i, j int)      { b[i], b[j] = b[j], b[i] }

func Start(r *hook.Run) {
	type pair struct {
		key   int
		label string
	}
	var pairs []pair
	var xs []float64
	for i := range 40 {
		pairs = append(pairs, pair{i * 7 % 5, strconv.Itoa(i)})
		xs = append(xs, math.Round(100*math.Sin(float64(i))))
	}
	unstable, generic := slices.Clone(pairs), slices.Clone(pairs)
	sort.Slice(unstable, func(i, j int) bool { return unstable[i].key < unstable[j].key })
	slices.SortFunc(generic, func(a, b pair) int { return cmp.Compare(a.key, b.key) })
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Or(cmp.Compare(b.key, a.key), 0) })
	fmt.Println(unstable, generic, pairs)
	fmt.Println(slices.Max(xs), slices.Min(xs), slices.Index(xs, 84), slices.Contains(xs, 0.5), slices.IsSorted(xs))
	sort.Sort(sort.Reverse(sort.Float64Slice(xs)))
	slices.Reverse(xs)
	xs = slices.Compact(xs)
	fmt.Println(slices.BinarySearch(xs, 14))
	xs = slices.Insert(slices.Delete(xs, 2, 30), 1, 7, 8)
	fmt.Println(slices.DeleteFunc(xs, func(x float64) bool { return x == 8 }), xs, slices.Concat(xs[:1], xs[:2]), slices.Equal(xs, xs))
	words := strings.Fields(" ccc a  bb ")
	sort.Stable(byLength(words))
	for i, w := range slices.Backward(words) {
		fmt.Print(i, w)
	}
	m := map[string]int{"z": 1, "y": 2}
	fmt.Println(slices.Sorted(maps.Keys(m)), slices.Sorted(maps.Values(maps.Clone(m))))
	fmt.Println(strings.Join(words, "-"), strings.Split("a,b", ","), strings.Repeat("=", 3), strings.ReplaceAll("aXa", "a", "bb"), strings.Map(unicode.ToUpper, "γx"))
	fmt.Println(strconv.ParseFloat("1e-3", 64))
	fmt.Println(strconv.Atoi("x"))
	fmt.Println(math.Modf(-2.5))
	fmt.Println(math.MaxInt, math.Pi*math.E/math.Ln10, math.SmallestNonzeroFloat64, float32(math.MaxFloat32), math.Sqrt2*math.Sqrt2, bits.OnesCount(77), cmplx.Exp(1i))
	fmt.Println(math.Phi, math.SqrtE, math.SqrtPi, math.SqrtPhi, math.Log2E, math.Log10E, math.MaxFloat64, math.MinInt16, uint64(math.MaxUint64))
}

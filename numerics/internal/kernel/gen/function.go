package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A target is an instruction set.
type target struct {
	name      string
	width     int // float64s in a vector
	registers int
	lanes     []int // those that a transform can use, most first
}

func (t target) bytes() int { return 8 * t.width }

// row is the size of a vector of real parts and one of imaginary parts.
func (t target) row() int { return 16 * t.width }

func (t target) register(i int) reg.Register { return sized(i, t.width) }

func sized(i, width int) reg.Register {
	spec := map[int]reg.Spec{2: reg.S128, 4: reg.S256, 8: reg.S512}[width]
	return reg.Vector.Lookup(reg.Index(i), spec)
}

// A function is one TEXT symbol under construction.
type function struct {
	target
	pinned int          // registers that hold values across blocks
	spills reg.Register // the aligned base of the spill area, once one is needed
	labels int
}

// The Go side of the functions: their declarations, and their places in kernel.code.
var declarations, entries strings.Builder

// single is the index of a function that has no variants.
const single = -1

// function begins the function for a field of kernel.code, or for an element of it.
// The parameters may be followed by ") (" and a result.
func (t target) function(field string, index int, parameters string) *function {
	name := field + t.name
	if index != single {
		name, field = fmt.Sprint(field, index, t.name), fmt.Sprintf("%s[%d]", field, index)
	}
	fmt.Fprintf(&declarations, "//go:noescape\nfunc %s(%s)\n\n", name, parameters)
	fmt.Fprintf(&entries, "c.%s = %s\n", field, name)
	TEXT(name, attr.NOSPLIT, "func("+parameters+")")
	return &function{target: t}
}

// spillSlots bounds the values that a block may keep on the stack.
const spillSlots = 8

// maySpill sets up the spill area. It must come before any loop.
func (f *function) maySpill() {
	f.spills = GP64()
	LEAQ(AllocLocal((spillSlots+1)*f.bytes()).Offset(f.bytes()-1), f.spills)
	ANDQ(I8(-f.bytes()), f.spills)
}

func (f *function) label() string {
	f.labels++
	return fmt.Sprint("l", f.labels)
}

func (f *function) end() {
	VZEROUPPER()
	RET()
}

// pin reserves a register for the rest of the function.
func (f *function) pin() *value {
	f.pinned++
	return &value{register: f.pinned - 1, pinned: true}
}

func (f *function) pinPair() pair { return pair{f.pin(), f.pin()} }

func (f *function) zero(values ...*value) {
	for _, v := range values {
		r := f.register(v.register)
		VXORPD(r, r, r)
	}
}

// parameter returns the address of a parameter.
func parameter(name string) Mem {
	p, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return p.Addr
}

// scalar pins a float64 in every lane.
func (f *function) scalar(m Mem) *value {
	v := f.pin()
	VBROADCASTSD(m, f.register(v.register))
	return v
}

func argument(name string) reg.Register { return Load(Param(name), GP64()) }

func at(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

// A cursor is a pointer that a loop advances by step bytes an item.
type cursor struct {
	reg.Register
	step int
}

// rows and reals return a cursor over the complex or real vector that a parameter points to.
func (f *function) rows(name string) cursor  { return cursor{argument(name), f.row()} }
func (f *function) reals(name string) cursor { return cursor{argument(name), f.bytes()} }

func (c cursor) item(i int) Mem { return at(c.Register, i*c.step) }

// repeat runs body count ≥ 1 times, and moves the cursors on each time. It uses up count.
func (f *function) repeat(count reg.Register, cursors []cursor, body func()) {
	top := f.label()
	Label(top)
	body()
	for _, c := range cursors {
		ADDQ(U32(c.step), c.Register)
	}
	DECQ(count)
	JG(LabelRef(top))
}

// loop runs body over count items, unroll at a time and then one at a time. It uses up count.
func (f *function) loop(count reg.Register, unroll int, cursors []cursor, body func(b *block, items int)) {
	for _, items := range slices.Compact([]int{unroll, 1}) {
		top, done := f.label(), f.label()
		CMPQ(count, U8(items))
		JL(LabelRef(done))
		Label(top)
		f.block(func(b *block) { body(b, items) })
		for _, c := range cursors {
			ADDQ(U32(items*c.step), c.Register)
		}
		SUBQ(U8(items), count)
		CMPQ(count, U8(items))
		JGE(LabelRef(top))
		Label(done)
	}
}

// total returns a register whose first lane is the sum of all lanes of v, which it
// overwrites. v must be in a register that AVX can name.
func (f *function) total(v *value) reg.Register {
	const spare = 15
	r := v.register
	if f.width == 8 {
		VEXTRACTF64X4(U8(1), sized(r, 8), sized(spare, 4))
		VADDPD(sized(spare, 4), sized(r, 4), sized(r, 4))
	}
	VEXTRACTF128(U8(1), sized(r, 4), sized(spare, 2))
	VADDPD(sized(spare, 2), sized(r, 2), sized(r, 2))
	VUNPCKHPD(sized(r, 2), sized(r, 2), sized(spare, 2))
	VADDPD(sized(spare, 2), sized(r, 2), sized(r, 2))
	return sized(r, 2)
}

// returnTotal ends a function whose result is the sum of all lanes of v.
func (f *function) returnTotal(v *value) {
	sum := f.total(v)
	VZEROUPPER()
	Store(sum, ReturnIndex(0))
	RET()
}

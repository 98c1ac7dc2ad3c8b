package machine

import (
	"go/types"
	"reflect"
	"unsafe"
)

// fieldStorage is storage for a field of a struct. reflect cannot make a type that
// refers to itself, so a reference that leads to one gets a stand-in, which has the
// same size and has its pointers in the same places.
func (m *Machine) fieldStorage(t types.Type) reflect.Type {
	if m.leadsToCycle(t) {
		switch t := t.Underlying().(type) {
		case *types.Pointer, *types.Map:
			return reflect.TypeFor[unsafe.Pointer]()
		case *types.Slice:
			return reflect.TypeFor[[]unsafe.Pointer]()
		case *types.Array:
			return arrayOf(t.Len(), m.fieldStorage(t.Elem()))
		}
	}
	return m.storage(t)
}

// fieldOf returns a field of a struct as its true type t, in place of any stand-in.
func fieldOf(x value, i int, t reflect.Type) value {
	field := x.Field(i)
	if field.Type() == t {
		return field
	}
	if !field.CanAddr() {
		field = reflect.New(field.Type()).Elem()
		field.Set(x.Field(i))
	}
	return reflect.NewAt(t, field.Addr().UnsafePointer()).Elem()
}

// leadsToCycle reports whether t refers to itself, or to a type that does.
func (m *Machine) leadsToCycle(t types.Type) bool {
	if known, ok := m.cycles.At(t).(bool); ok {
		return known
	}
	m.cycles.Set(t, true) // if it is met again before its parts are done
	found := false
	for _, part := range parts(t) {
		found = found || m.leadsToCycle(part)
	}
	m.cycles.Set(t, found)
	return found
}

// parts returns the types of what a value of type t holds or points to.
func parts(t types.Type) (all []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			all = append(all, field.Type())
		}
	case *types.Map:
		all = append(all, t.Key(), t.Elem())
	case interface{ Elem() types.Type }:
		all = append(all, t.Elem())
	}
	return all
}

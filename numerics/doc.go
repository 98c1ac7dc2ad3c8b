// Package numerics takes a program to an optimized field: it evaluates the IR,
// scores fields, searches for better ones and verifies them. It opens no files
// and prints nothing.
//
// It is exported for the sake of package runtime, and its work is done under internal.
// A program that designs pulses wants package hgc/runtime/hgc instead.
package numerics

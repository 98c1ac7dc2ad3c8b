package library

import (
	"strconv"
	"strings"
)

// sized has the natives whose result can be far larger than their arguments. Each
// reserves its memory first.
type sized struct{ env Environment }

func (z sized) reserve(count, bytes int) { z.env.Reserve(float64(count) * float64(bytes)) }

func (z sized) repeat(s string, count int) string {
	z.reserve(count, len(s))
	return strings.Repeat(s, count)
}

func (z sized) join(parts []string, separator string) string {
	bytes := len(parts) * len(separator)
	for _, part := range parts {
		bytes += len(part)
	}
	z.reserve(1, bytes)
	return strings.Join(parts, separator)
}

func (z sized) replace(s, old, with string, n int) string {
	z.reserve(matches(s, old, n), len(with))
	return strings.Replace(s, old, with, n)
}

func (z sized) replaceAll(s, old, with string) string { return z.replace(s, old, with, -1) }

func (z sized) splitN(s, separator string, n int) []string {
	const header = 16 // bytes of a string in a slice
	z.reserve(matches(s, separator, n), header)
	return strings.SplitN(s, separator, n)
}

func (z sized) split(s, separator string) []string { return z.splitN(s, separator, -1) }

func (z sized) formatFloat(x float64, format byte, precision, bits int) string {
	z.reserve(precision, 1)
	return strconv.FormatFloat(x, format, precision, bits)
}

// matches counts part in s, up to limit unless that is negative.
func matches(s, part string, limit int) int {
	n := strings.Count(s, part)
	if limit >= 0 {
		return min(n, limit)
	}
	return n
}

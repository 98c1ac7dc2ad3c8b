package eval

import (
	"math"
	"sync"

	"hgc/numerics/internal/operator"
)

const (
	cacheBytes = 256 << 20
	// worthCaching is the least work whose result is kept.
	worthCaching = 2e4
)

// A Cache keeps eigenproblems, functions of operators and matrix products, by the numbers
// that went into them. Its zero value is ready, and goroutines may share it.
type Cache struct {
	mutex   sync.Mutex
	entries map[key]*entry
	bytes   int
	clock   int
}

type key = operator.Fingerprint

type entry struct {
	value       any
	bytes, used int
}

// cached returns the value under a key, or else what compute gives, with its size in bytes.
func cached[T any](c *Cache, name func() key, compute func() (T, int)) T {
	if c == nil {
		v, _ := compute()
		return v
	}
	k := name()
	if v, ok := c.get(k).(T); ok {
		return v
	}
	v, bytes := compute()
	c.put(k, v, bytes)
	return v
}

func (c *Cache) get(k key) any {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	e := c.entries[k]
	if e == nil {
		return nil
	}
	c.clock++
	e.used = c.clock
	return e.value
}

// put stores a value, and drops those that have gone unused for longest.
func (c *Cache) put(k key, value any, bytes int) {
	const maxEntries = 64
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.entries[k] != nil || bytes > cacheBytes {
		return
	}
	for c.bytes+bytes > cacheBytes || len(c.entries) >= maxEntries {
		oldest, used := k, math.MaxInt
		for k, e := range c.entries {
			if e.used < used {
				oldest, used = k, e.used
			}
		}
		c.bytes -= c.entries[oldest].bytes
		delete(c.entries, oldest)
	}
	if c.entries == nil {
		c.entries = map[key]*entry{}
	}
	c.clock++
	c.bytes += bytes
	c.entries[k] = &entry{value, bytes, c.clock}
}

// reuse returns what compute gives, from the cache if that takes much work. Only plain
// numbers are kept: sums and products are cheap, and their parts are told apart by address.
func (s *Session) reuse(work float64, name func() key, compute func() operator.Operator) operator.Operator {
	if s.moving != nil || work < 10*worthCaching {
		return compute()
	}
	return cached(s.cache, name, func() (operator.Operator, int) {
		switch a := compute(); a.(type) {
		case *operator.Dense, *operator.LowRank:
			return a, int(operatorBytes(a))
		default:
			return a, math.MaxInt
		}
	})
}

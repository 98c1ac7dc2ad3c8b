package machine

import (
	"fmt"
	"runtime"
)

// MaxMemory is how many bytes a script may hold.
const MaxMemory = 512 << 20

var tooLarge = fmt.Sprintf("this needs more than the %d MB of memory that a script may use", MaxMemory>>20)

// A meter estimates what a script holds. The heap is shared with the run, so it is
// weighed each time the script has allocated a good deal, and the script is charged
// with its growth, up to what the script allocated.
type meter struct {
	held  float64 // at the last weighing
	fresh float64 // allocated since
	heap  float64 // at the last weighing
}

// Reserve comes before an allocation, and ends the script if it cannot afford it.
func (m *Machine) Reserve(bytes float64) {
	u := &m.memory
	if u.fresh > MaxMemory/8 {
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		heap := float64(stats.HeapAlloc)
		*u = meter{held: max(0, u.held+min(u.fresh, heap-u.heap)), heap: heap}
	}
	if u.held+bytes > MaxMemory {
		m.Fail(fmt.Errorf("%s; look for a size that is too large, or for a list that grows without end", tooLarge))
	}
	u.fresh += max(0, bytes)
}

// reserveItems reserves n items of a slice or array type.
func (m *Machine) reserveItems(list value, n int) {
	m.Reserve(float64(n) * float64(list.Type().Elem().Size()))
}

package job

import "fmt"

// Recover turns a panic into an error, so that a fault in hgc does not cost the field.
func Recover(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the run folder", p)
		}
	}()
	return f()
}

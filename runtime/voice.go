package runtime

import (
	"sync"

	"hgc/lang/ir"
)

// A voice speaks to an Observer, one call at a time, and gives each warning once.
type voice struct {
	mu       sync.Mutex
	observer Observer
	said     map[string]bool
	warnings []string
}

func newVoice(o Observer) *voice { return &voice{observer: o, said: map[string]bool{}} }

func (v *voice) opened(dir string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.observer.Opened != nil {
		v.observer.Opened(dir)
	}
}

// progress calls describe only if somebody listens.
func (v *voice) progress(describe func() Progress) {
	if v.observer.Progress != nil {
		v.mu.Lock()
		defer v.mu.Unlock()
		v.observer.Progress(describe())
	}
}

func (v *voice) warn(m Message) {
	v.mu.Lock()
	defer v.mu.Unlock()
	text := m.Error()
	if v.said[text] {
		return
	}
	v.said[text], v.warnings = true, append(v.warnings, text)
	if v.observer.Warning != nil {
		m.Warning = true
		v.observer.Warning(m)
	}
}

// notice gives warnings that have no place in a file.
func (v *voice) notice(texts ...string) {
	for _, text := range texts {
		v.warn(Message{Diagnostic: ir.Diagnostic{Message: text}})
	}
}

// given returns the warnings so far. It is never nil.
func (v *voice) given() []string {
	v.mu.Lock()
	defer v.mu.Unlock()
	return append([]string{}, v.warnings...)
}

// Write passes on what a script prints. A log that cannot be written ends no run.
func (v *voice) Write(text []byte) (int, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.observer.Log != nil {
		_, _ = v.observer.Log.Write(text)
	}
	return len(text), nil
}

package main

import "hgc/runtime/hook"

func Step(r *hook.Run) {
	calls := r.Recall("calls", 0) + 1
	r.Remember("calls", calls)
	if calls == 2 || calls == 6 {
		r.Set("forbidden.gamma", calls/64)
	}
}

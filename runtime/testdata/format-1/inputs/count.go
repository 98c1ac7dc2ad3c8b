package count

import "hgc/runtime/hook"

func Step(r *hook.Run) {
	calls := r.Recall("calls", 0) + 1
	r.Remember("calls", calls)
	if calls == 2 || calls == 7 {
		r.SetGamma(r.Arg("factor", 1) * r.Gamma())
	}
}

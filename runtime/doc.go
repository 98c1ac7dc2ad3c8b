// Package runtime carries one run from start to end. It reads the inputs, drives
// the search and its scripts, keeps checkpoints, verifies the result and writes the
// run folder. It prints nothing: progress and warnings go to an Observer.
//
// A run has three stages. A job (job.go, steering.go) is the inputs, read and checked,
// before anything is written. A run (run.go, resume.go) is a job in its folder, whose
// starts (start.go) share the cores (drive.go) and answer their scripts (host.go), while
// a ledger (ledger.go) saves them. At the end the best start is verified (finish.go) and
// written out (files.go). A sweep (sweep*.go) is many runs of one set of inputs.
package runtime

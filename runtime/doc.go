// Package runtime carries one run from start to end. It reads the inputs, drives
// the search and its scripts, keeps checkpoints, verifies the result and writes the
// run folder. It prints nothing: progress and warnings go to an Observer.
//
// A run has three stages, each in a file of its own. A job (job.go) is the inputs,
// read and checked, before anything is written. A run (run.go) is a job in its
// folder, whose starts (start.go) search side by side while a ledger (ledger.go)
// saves them. At the end (finish.go) the best start is verified and written out.
package runtime

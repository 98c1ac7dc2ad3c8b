//go:build linux

package main

import (
	"encoding/json"
	"strings"
	"testing"
)

// TestSweepOnSlurm cancels one running task and requeues another. After a resume the
// sweep equals the one that ran here.
func TestSweepOnSlurm(t *testing.T) {
	startCluster(t)
	dir := workspace(t)
	const out = `it's "a" $(touch made)`
	sweep := append([]string{"sweep", "small.hgc", "--vary=solve.iterations=1,3000,2,3001"}, creeping...)
	var submitted struct{ Jobs []string }
	text := hgc(t, dir, append(sweep, "--out", out, "--json", "--slurm", "--", "--partition=work", "--time=5")...)
	if err := json.Unmarshal([]byte(text), &submitted); err != nil || len(submitted.Jobs) != 3 {
		t.Fatalf("want two arrays and a gathering job: %v\n%s", err, text)
	}
	second, fourth := submitted.Jobs[0]+"_1", submitted.Jobs[1]+"_0"

	await(t, "point 2", func() bool { return exists(dir, out, "point-2") })
	slurm(t, "scancel", second)
	await(t, "point 4", func() bool { return exists(dir, out, "point-4") })
	slurm(t, "scontrol", "requeue", fourth)
	await(t, "the requeued task", func() bool { return slurm(t, "squeue", "--noheader", "--format=%t", "--jobs="+fourth) == "PD" })
	slurm(t, "scontrol", "update", "JobId="+fourth, "StartTime=now")
	await(t, "the gathering job", func() bool { return slurm(t, "squeue", "--noheader") == "" })

	if table := read(t, dir, out, "sweep.csv"); !strings.Contains(table, "\n3000,interrupted,") || !strings.Contains(table, "\n3001,iteration_limit,") {
		t.Errorf("the gathered table is:\n%s", table)
	}
	if log := read(t, dir, out, "slurm", fourth+".log"); !strings.Contains(log, "Interrupted") {
		t.Errorf("the requeued task was not interrupted:\n%s", log)
	}
	hgc(t, dir, "resume", out, "--slurm", "--wait", "--", "--partition=work")
	hgc(t, dir, append(sweep, "--out=here")...)
	sameFiles(t, dir, "here", out, "sweep.csv", "point-2/field.csv", "point-4/field.csv")
	if exists(dir, "made") || exists(dir, out, "made") {
		t.Error("the folder's name was run as a command")
	}
}

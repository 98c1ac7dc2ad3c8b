package main

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestImportsRunOneWay holds the code, without its tests, to the table in docs/architecture.md.
func TestImportsRunOneWay(t *testing.T) {
	allowed := map[string][]string{
		"stdlib":       {},
		"lang":         {"stdlib", "docs"},
		"numerics":     {"lang/ir", "stdlib"},
		"scripts":      {"runtime/hook"},
		"runtime/hook": {},
		"runtime":      {"stdlib", "lang", "numerics", "scripts"},
		"cmd":          {"runtime", "lang", "stdlib", "numerics/dataset"},
	}
	for folder, others := range allowed {
		others = append(others, folder)
		err := filepath.WalkDir(filepath.Join("..", "..", folder), func(dir string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.IsDir() {
				return err
			}
			if entry.Name() == "testdata" {
				return filepath.SkipDir
			}
			pkg, _ := build.ImportDir(dir, 0) // a folder without Go files imports nothing
			for _, path := range pkg.Imports {
				ours, ok := strings.CutPrefix(path, "hgc/")
				if ok && !slices.ContainsFunc(others, func(o string) bool { return strings.HasPrefix(ours+"/", o+"/") }) {
					t.Errorf("%s imports %s", dir, path)
				}
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

// Notices writes the licences of all that the hgc binary contains: Go's library, the modules, and their fonts.
//
//	go run ./cmd/internal/notices FILE [GOOS…]
//
// The modules differ between operating systems. Without any, it takes this one.
package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: notices FILE [GOOS…]")
	}
	systems := os.Args[2:]
	if len(systems) == 0 {
		systems = []string{runtime.GOOS}
	}
	text, err := notices(systems)
	if err == nil {
		err = os.WriteFile(os.Args[1], text, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}

const preface = `The hgc program contains the software below, under the terms that follow each name.
These terms do not apply to hgc's own code.

It is based in part on the work of the FreeType Team (www.freetype.org), under the FreeType License.
`

// listing prints each package's module and version, the module's folder and its own.
const listing = `{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}	{{.Dir}}	{{$.Dir}}{{end}}{{else}}{{if eq .ImportPath "runtime"}}Go	{{.Root}}	{{.Root}}{{end}}{{end}}`

// isNotice matches the name of a notice, or of a folder of them.
var isNotice = regexp.MustCompile(`(?i)^(third_party_)?(licen[cs]es?|copying|notices?|patents|authors)(-\w+)?(\.txt|\.md)?$`).MatchString

func notices(systems []string) ([]byte, error) {
	files := map[string]map[string]string{} // by module, and by name within it
	for _, system := range systems {
		list := exec.Command("go", "list", "-deps", "-f", listing, "hgc/cmd/hgc")
		list.Env, list.Stderr = append(os.Environ(), "GOOS="+system, "CGO_ENABLED=0"), os.Stderr
		out, err := list.Output()
		if err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		for line := range strings.Lines(string(out)) {
			cells := strings.Split(strings.TrimSpace(line), "\t")
			module, root, dir := cells[0], cells[1], cells[2]
			if files[module] == nil {
				files[module] = map[string]string{}
			}
			for ; len(dir) >= len(root); dir = filepath.Dir(dir) {
				if err := collect(files[module], root, dir); err != nil {
					return nil, err
				}
			}
		}
	}
	text := bytes.NewBufferString(preface)
	for _, module := range slices.Sorted(maps.Keys(files)) {
		switch {
		case len(files[module]) > 0:
		case module == "Go": // some distributions keep the file elsewhere
			files[module]["LICENSE"] = "See https://go.dev/LICENSE"
		default:
			return nil, fmt.Errorf("%s has no licence file", module)
		}
		for _, name := range slices.Sorted(maps.Keys(files[module])) {
			fmt.Fprintf(text, "\n%s\n%s: %s\n\n%s\n", strings.Repeat("=", 80), module, name, strings.TrimSpace(files[module][name]))
		}
	}
	return text.Bytes(), nil
}

// collect adds the notices in one folder of a module to texts.
func collect(texts map[string]string, root, dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == dir:
			return err
		case entry.IsDir() && !isNotice(entry.Name()):
			return fs.SkipDir
		case entry.IsDir() || filepath.Dir(path) == dir && !isNotice(entry.Name()):
			return nil
		}
		text, err := os.ReadFile(path)
		texts[filepath.ToSlash(path[len(root)+1:])] = strings.ToValidUTF8(string(text), "(c)") // some have © in Latin-1
		return err
	})
}

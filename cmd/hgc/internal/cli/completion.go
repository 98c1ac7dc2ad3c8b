package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"hgc/stdlib"
)

// The scripts are written from kong's model of the command line. They leave paths to
// the shell, which alone knows its rules for spaces, quotes and ~.

type completionCmd struct {
	Shell string `arg:"" optional:"" complete:"bash zsh fish" help:"bash, zsh or fish (default: the one that SHELL names)."`
}

func (*completionCmd) Help() string {
	return `Put the line for your shell in its start-up file.

Examples:

	eval "$(hgc completion bash)"    # ~/.bashrc
	eval "$(hgc completion zsh)"     # ~/.zshrc
	hgc completion fish | source     # ~/.config/fish/config.fish`
}

func (c *completionCmd) run(_ context.Context, a *app) error {
	shell := cmp.Or(c.Shell, filepath.Base(cmp.Or(a.getenv("SHELL"), "bash")))
	commands := slices.DeleteFunc(a.newParser(func(int) {}).Model.Children, func(c *kong.Node) bool { return c.Hidden })
	for _, c := range commands {
		c.Flags = slices.DeleteFunc(c.Flags, func(f *kong.Flag) bool { return f.Hidden })
	}
	switch shell {
	case "bash":
		completeBash(a.stdout, commands)
	case "zsh":
		completeZsh(a.stdout, commands)
	case "fish":
		completeFish(a.stdout, commands)
	default:
		return usagef("there is no completion for %q; name bash, zsh or fish", shell)
	}
	return nil
}

// choices says what may stand as an argument or as a flag's value.
type choices struct {
	words string // separated by spaces
	paths string // a pattern for files, "/" for folders alone, or "" for neither
}

// choicesFor reads the tag "complete" of v: a kind of value, or else the words themselves.
func choicesFor(v *kong.Value) choices {
	switch tag := v.Tag.Get("complete"); tag {
	case "problem":
		return choices{paths: "*.hgc"}
	case "file":
		return choices{paths: "*"}
	case "folder":
		return choices{paths: "/"}
	case "script":
		return choices{words: names(schedules()), paths: "*.go"}
	case "example":
		return choices{words: names(slices.Concat(stdlib.Examples(), schedules()))}
	default:
		return choices{words: tag}
	}
}

func names(examples []example) string {
	list := make([]string, len(examples))
	for i, e := range examples {
		list[i] = e.Name
	}
	return strings.Join(list, " ")
}

func completeBash(w io.Writer, commands []*kong.Node) {
	fmt.Fprint(w, `_hgc() {
	local word=$2 before=$3 words= paths= line
	[[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}
	[[ ${COMP_WORDS[COMP_CWORD]} == = ]] && word=
	case "${COMP_WORDS[1]} $before $word" in
`)
	choice := func(pattern string, o choices) {
		fmt.Fprintf(w, "\t%s) words='%s' paths='%s' ;;\n", pattern, o.words, o.paths)
	}
	var verbs []string
	for _, c := range commands {
		verbs = append(verbs, c.Name)
		flags := "--help"
		for _, f := range c.Flags {
			flags += " --" + f.Name
			if !f.IsBool() {
				choice(fmt.Sprintf("'%s --%s '*", c.Name, f.Name), choicesFor(f.Value))
			}
		}
		fmt.Fprintf(w, "\t'%s '*) if [[ $word == -* ]]; then words='%s'", c.Name, flags)
		for _, p := range c.Positional {
			fmt.Fprintf(w, "; else words='%s' paths='%s'", choicesFor(p).words, choicesFor(p).paths)
		}
		fmt.Fprint(w, "; fi ;;\n")
	}
	fmt.Fprintf(w, `	esac
	((COMP_CWORD == 1)) && words='%s' paths=
	COMPREPLY=($(compgen -W "$words" -- "$word"))
	[[ $paths ]] || return 0
	while IFS= read -r line; do COMPREPLY+=("$line"); done < <(
		compgen -d -- "$word"
		[[ $paths == / ]] || compgen -f -X "!$paths" -- "$word"
	)
}
complete -o filenames -F _hgc hgc
`, strings.Join(verbs, " "))
}

func completeZsh(w io.Writer, commands []*kong.Node) {
	escape := strings.NewReplacer("[", `\[`, "]", `\]`, ":", `\:`, "'", `'\''`)
	action := func(o choices) string {
		files := `_files -g "` + o.paths + `"`
		switch {
		case o.paths == "/":
			return "_files -/"
		case o.paths != "" && o.words != "":
			return "{compadd " + o.words + "; " + files + "}"
		case o.paths != "":
			return files
		case o.words != "":
			return "(" + o.words + ")"
		}
		return " "
	}
	fmt.Fprint(w, "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }\n_hgc() {\n\tlocal -a verbs=(\n")
	for _, c := range commands {
		fmt.Fprintf(w, "\t\t'%s:%s'\n", c.Name, escape.Replace(c.Help))
	}
	fmt.Fprint(w, "\t)\n\t(( CURRENT == 2 )) && { _describe command verbs; return }\n\tshift words; (( CURRENT-- ))\n\tcase $words[1] in\n")
	for _, c := range commands {
		fmt.Fprintf(w, "\t%s) _arguments '--help[Show the usage.]'", c.Name)
		for _, f := range c.Flags {
			repeats, value, help := "", "", "["+escape.Replace(f.Help)+"]"
			if f.IsSlice() {
				repeats = "*"
			}
			if !f.IsBool() {
				help, value = "="+help, ":"+escape.Replace(f.PlaceHolder)+":"+action(choicesFor(f.Value))
			}
			fmt.Fprintf(w, " \\\n\t\t'%s--%s%s%s'", repeats, f.Name, help, value)
		}
		for _, p := range c.Positional {
			place := "1"
			if p.IsSlice() {
				place = "*"
			}
			fmt.Fprintf(w, " \\\n\t\t'%s:%s:%s'", place, p.Name, action(choicesFor(p)))
		}
		fmt.Fprint(w, " ;;\n")
	}
	fmt.Fprint(w, "\tesac\n}\ncompdef _hgc hgc\n")
}

func completeFish(w io.Writer, commands []*kong.Node) {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`)
	arguments := func(o choices) string {
		switch o.paths {
		case "":
			return "-f -a '" + o.words + "'"
		case "/":
			return "-f -a '(__fish_complete_directories)'"
		}
		return "-F -a '" + o.words + "'" // fish offers all files or none
	}
	fmt.Fprint(w, "complete -c hgc -f\ncomplete -c hgc -l help -d 'Show the usage.'\n")
	for _, c := range commands {
		fmt.Fprintf(w, "complete -c hgc -n __fish_use_subcommand -a %s -d '%s'\n", c.Name, escape.Replace(c.Help))
		within := "complete -c hgc -n '__fish_seen_subcommand_from " + c.Name + "'"
		for _, f := range c.Flags {
			value := ""
			if !f.IsBool() {
				value = " -r " + arguments(choicesFor(f.Value))
			}
			fmt.Fprintf(w, "%s -l %s -d '%s'%s\n", within, f.Name, escape.Replace(f.Help), value)
		}
		for _, p := range c.Positional {
			fmt.Fprintln(w, within, arguments(choicesFor(p)))
		}
	}
}

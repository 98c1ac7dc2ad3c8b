package job

import (
	"bytes"
	"encoding/csv"
	"errors"
	"path/filepath"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/table"
)

// readGuess finds the field that the first start begins with.
func (j *Job) readGuess() error {
	r := j.Inputs.Request
	if j.Guess = j.Problem.Guess(); r.Field != nil {
		if !j.Problem.Fits(r.Field) {
			return errors.New("the given unknowns do not fit the problem: it has other bands or knobs")
		}
		j.Guess = r.Field
	}
	if r.Guess == "" {
		return nil
	}
	raw, err := j.Inputs.Read(r.Guess, table.MaxBytes)
	switch {
	case err != nil:
		return ir.Diagnostic{Pos: ir.Pos{File: r.Guess}, Message: "the file " + inputs.Unreadable(err)}
	case r.FromRun:
		return j.guessFromRun(filepath.Dir(r.Guess))
	case table.HoldsKnobs(raw):
		return j.takeKnobs(r.Guess, raw)
	case len(j.bands().Fields) == 0:
		return noUseFor(r.Guess, "a table of a field cannot set a pulse or a laser")
	case j.hasKnobs():
		j.warnOf(r.Guess, "it sets no knobs, so they stay at their guess; a run folder sets both")
	}
	return j.takeBands(r.Guess, raw)
}

func noUseFor(file, why string) error {
	return ir.Diagnostic{Pos: ir.Pos{File: file}, Message: why,
		Remedy: `name a run with the same knobs, or its knobs.csv; to score a pulse from a file, give --set 'field.pulse=table("pulse.csv")'`}
}

// bands returns the problem's outline with only the fields that have a filter.
func (j *Job) bands() numerics.Description {
	d := j.Outline
	d.Fields = slices.DeleteFunc(slices.Clone(d.Fields), func(b numerics.Band) bool { return b.Filter == nil })
	return d
}

func (j *Job) hasKnobs() bool { return len(j.Problem.Knobs(j.Guess)) > 0 }

func (j *Job) warnOf(file string, notices ...string) {
	for _, text := range notices {
		j.Notify.Warn(Message{Diagnostic: ir.Diagnostic{Pos: ir.Pos{File: file}, Message: text}})
	}
}

// guessFromRun takes the bands and the knobs from a run folder. If the problem's fields all have
// filters, and some of the run's had none, they start from its pulses.
func (j *Job) guessFromRun(dir string) error {
	read := func(name string) (path string, raw []byte) {
		path = filepath.Join(dir, name)
		raw, _ = j.Inputs.Read(path, table.MaxBytes) // a run has only the files that suit its fields
		return path, raw
	}
	fieldsIn := func(raw []byte) int {
		names, _ := csv.NewReader(bytes.NewReader(raw)).Read() // a missing file has none
		return max(len(names)-1, 0)
	}
	bands, taken := len(j.bands().Fields), false
	if bands > 0 {
		path, raw := read(result.FieldFile)
		if bands == len(j.Outline.Fields) && fieldsIn(raw) < bands {
			if pulsePath, pulses := read(result.PulseFile); fieldsIn(pulses) > fieldsIn(raw) {
				path, raw = pulsePath, pulses
			}
		}
		if taken = raw != nil; !taken {
			j.warnOf(dir, "it has no field with a filter, so those stay at their guess")
		} else if err := j.takeBands(path, raw); err != nil {
			return err
		}
	}
	if j.hasKnobs() {
		if path, raw := read(result.KnobsFile); raw != nil {
			return j.takeKnobs(path, raw)
		} else if taken {
			j.warnOf(dir, "it has no knobs, so they stay at their guess")
		}
	}
	if !taken {
		return noUseFor(dir, "this run has nothing that the problem lets a search choose")
	}
	return nil
}

func (j *Job) takeKnobs(path string, raw []byte) error {
	given, diags := table.Knobs(path, raw, j.Inputs.Request.Table)
	if err := j.warnOrFail(diags); err != nil {
		return err
	}
	own := j.Problem.Knobs(j.Guess)
	shared := func(k numerics.KnobValue) bool {
		return slices.ContainsFunc(own, func(o numerics.KnobValue) bool { return o.Name == k.Name })
	}
	if !slices.ContainsFunc(given, shared) {
		return noUseFor(path, "none of its knobs is one of this problem's")
	}
	var notices []string
	j.Guess, notices = j.Problem.WithKnobs(j.Guess, given)
	j.warnOf(path, notices...)
	return nil
}

// takeBands reads the fields that have a filter. The file may hold the others too, as pulse.csv does.
func (j *Job) takeBands(path string, raw []byte) error {
	options, listed := j.Inputs.Request.Table, j.bands()
	file, diags := table.Fields(path, raw, listed, options)
	if diags.Err() != nil && len(listed.Fields) < len(j.Outline.Fields) {
		if all, more := table.Fields(path, raw, j.Outline, options); more.Err() == nil {
			file, diags, listed = all, more, j.Outline
			j.warnOf(path, "only its columns for the fields with a filter are used; the others follow their formulas")
		}
	}
	if err := j.warnOrFail(diags); err != nil {
		return err
	}
	columns, given := make([][]float64, len(j.Outline.Fields)), file.Y
	for i, b := range j.Outline.Fields {
		if b.Filter != nil || len(listed.Fields) == len(columns) {
			columns[i], given = given[0], given[1:]
		}
	}
	var notices []string
	var err error
	if file.Spectrum {
		j.Guess, notices, err = j.Problem.FromSpectrum(file.X, columns)
	} else {
		j.Guess, notices, err = j.Problem.FromJoinedPulse(file.X, columns, file.Join)
	}
	if err != nil {
		return ir.Diagnostic{Pos: ir.Pos{File: path}, Message: err.Error()}
	}
	j.warnOf(path, notices...)
	return nil
}

// CheckChoice refuses a search in which every field is fixed.
func (j *Job) CheckChoice() error {
	if j.Outline.Free || j.Inputs.Request.Evaluate {
		return nil
	}
	return j.Explain(ir.Diagnostic{Pos: BlocksOf(j.Program, "field")[0].Pos, Message: "every field is fixed, so there is nothing to choose",
		Remedy: "score it with hgc eval, or add a knob or a field with a filter"})
}

// An Exchange makes a global search stop halfway for the best fields of similar problems.
type Exchange struct {
	// Ready is false while those are not known, and the search must wait.
	Ready bool
	// Offers are the folders that hold them.
	Offers []string
}

// Offered reads the offers as --guess would, and leaves out those that do not suit the variant.
func (j *Job) Offered(v Variant) (fields []numerics.Field) {
	for _, dir := range j.Exchange.Offers {
		reader := Job{Inputs: inputs.New(inputs.Request{}), Source: j.Source, Notify: NewNotifier(Observer{}),
			Variant: v, Outline: v.Problem.Describe(), Guess: v.Problem.Guess()}
		if reader.guessFromRun(dir) == nil {
			fields = append(fields, reader.Guess)
		}
	}
	return fields
}

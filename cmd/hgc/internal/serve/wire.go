package serve

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics/dataset"
	"hgc/runtime"
	"hgc/runtime/hgc"
)

// A request is a line from the client. Each command reads the members that it needs.
type request struct {
	ID      int    `json:"id"`
	Command string `json:"command"`
	// Directory is the client's working directory, or empty.
	Directory string `json:"directory"`
	// Problem is the ID of the request that compiled one. Release lists those that are no longer needed.
	Problem int   `json:"problem"`
	Release []int `json:"release"`
	// Run is the ID of the request that is to be cancelled, or whose callback is speaking.
	Run int `json:"run"`

	Text        string               `json:"text"`
	Path        string               `json:"path"`
	Folders     []string             `json:"folders"`
	Definitions []definition         `json:"definitions"`
	Unknowns    floats               `json:"unknowns"`
	From        string               `json:"from"`
	Table       runtime.TableOptions `json:"table"`
	Scripts     []string             `json:"scripts"`
	Vary        []string             `json:"vary"`
	Callback    bool                 `json:"callback"`
	Progress    bool                 `json:"progress"`
	Out         string               `json:"out"`
	Save        bool                 `json:"save"`
	NoVerify    bool                 `json:"no_verify"`
	Threads     int                  `json:"threads"`
	Name        string               `json:"name"`
	Value       float64              `json:"value"`

	fault error // why it cannot be carried out
}

// parse reads as much of a request as it can, so that even a faulty one gets its reply.
func parse(line []byte) *request {
	r, decoder := new(request), json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(r); err != nil {
		r.fault = fmt.Errorf("an argument is not understood (%w)", err)
	}
	return r
}

// A message is a line to the client: an event of a request, or without one its reply.
type message struct {
	ID    int    `json:"id"`
	Event string `json:"event,omitempty"` // progress, warning, log or step

	Text     string            `json:"text,omitempty"`
	Fraction float64           `json:"fraction,omitempty"`
	Warnings []diagnostic      `json:"warnings,omitempty"`
	Errors   []diagnostic      `json:"errors,omitempty"`
	Arrays   map[string]floats `json:"arrays,omitempty"`
	Step     *step             `json:"step,omitempty"`
	// Result is what the command line prints under --json.
	Result   json.RawMessage `json:"result,omitempty"`
	Folder   string          `json:"folder,omitempty"`
	Datasets []labelled      `json:"datasets,omitempty"`
	Report   string          `json:"report,omitempty"`
}

// floats travel as little-endian bytes in base64, which is quick and keeps every value.
type floats []float64

func (f floats) MarshalJSON() ([]byte, error) {
	raw := make([]byte, 0, 8*len(f))
	for _, x := range f {
		raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(x))
	}
	return json.Marshal(raw)
}

func (f *floats) UnmarshalJSON(text []byte) error {
	var raw []byte
	if err := json.Unmarshal(text, &raw); err != nil {
		return err
	}
	*f = make(floats, len(raw)/8)
	for i := range *f {
		(*f)[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
	}
	return nil
}

// A definition is an expression, or else a vector, a matrix of so many rows, or a table over X.
type definition struct {
	Name       string  `json:"name"`
	Expression *string `json:"expression"`
	Rows       int     `json:"rows"`
	X          floats  `json:"x"`
	Elements   floats  `json:"elements"` // real and imaginary parts in turn
}

func (r *request) definitions() (list []hgc.Definition) {
	for _, d := range r.Definitions {
		elements := make([]complex128, len(d.Elements)/2)
		for i := range elements {
			elements[i] = complex(d.Elements[2*i], d.Elements[2*i+1])
		}
		switch {
		case d.Expression != nil:
			list = append(list, hgc.Expression(d.Name, *d.Expression))
		case d.X != nil:
			list = append(list, hgc.Table(d.Name, d.X, elements))
		case d.Rows > 0 && d.Rows <= len(elements):
			list = append(list, hgc.Matrix(d.Name, slices.Collect(slices.Chunk(elements, len(elements)/d.Rows))))
		default:
			list = append(list, hgc.Vector(d.Name, elements))
		}
	}
	return list
}

// A diagnostic is an error or a warning. Text lays it out as the command line does.
type diagnostic struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	Hint    string `json:"hint"`
	Text    string `json:"text"`
}

func diagnosticsOf(messages ...runtime.Message) (list []diagnostic) {
	for _, m := range messages {
		text := strings.TrimSuffix(lang.Render(m.Diagnostic, m.Text, false), "\n")
		list = append(list, diagnostic{m.Pos.File, m.Pos.Line, m.Pos.Column, m.Message, m.Remedy, text})
	}
	return list
}

// errorsOf returns the errors that err consists of, without the warnings among them.
func errorsOf(err error) []diagnostic {
	if messages, ok := errors.AsType[runtime.Messages](err); ok {
		return diagnosticsOf(slices.DeleteFunc(slices.Clone(messages), func(m runtime.Message) bool { return m.Warning })...)
	}
	return diagnosticsOf(runtime.Message{Diagnostic: ir.Diagnostic{Message: err.Error()}})
}

// labelled is a dataset without its hints for drawing.
type labelled struct {
	Name      string  `json:"name"`
	Axes      []array `json:"axes,omitempty"`
	Variables []array `json:"variables,omitempty"`
}

type array struct {
	Name   string       `json:"name"`
	Label  string       `json:"label,omitempty"`
	Unit   dataset.Unit `json:"unit,omitempty"`
	Values floats       `json:"values"`
	Imag   floats       `json:"imag,omitempty"`
}

func labelledOf(datasets dataset.List) (list []labelled) {
	for _, d := range datasets {
		l := labelled{Name: d.Name}
		for _, a := range d.Axes {
			l.Axes = append(l.Axes, array{Name: a.Name, Unit: a.Unit, Values: a.Values})
		}
		for _, v := range d.Variables {
			l.Variables = append(l.Variables, array{v.Name, v.Label, v.Unit, v.Values, v.Imag})
		}
		list = append(list, l)
	}
	return list
}

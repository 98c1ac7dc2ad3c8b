package job

import (
	"hgc/numerics"
	"hgc/runtime/internal/inputs"
)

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

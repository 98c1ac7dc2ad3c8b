package result

import (
	"encoding/json"

	"hgc/numerics"
)

// The files of a run folder from which another run can take its knobs, or its pulses.
const (
	KnobsFile = "knobs.csv"
	PulseFile = "pulse.csv"
)

// GuessFiles are all that a guess reads of a run folder.
var GuessFiles = []string{FieldFile, KnobsFile, PulseFile}

// A Laboratory is the part of a result that an experiment sets, or then sees.
type Laboratory struct {
	// Knobs holds each knob's values by its name, and KnobDetails what they mean.
	Knobs       map[string]KnobSetting `json:"knobs,omitempty"`
	KnobDetails []numerics.KnobValue   `json:"knob_details,omitempty"`
	Masks       []numerics.Mask        `json:"masks,omitempty"`
	Harmonics   numerics.Harmonics     `json:"harmonics,omitzero"`
	Bursts      []numerics.Burst       `json:"bursts,omitempty"`
	Gas         *numerics.Gas          `json:"gas,omitempty"`
}

// SetKnobs fills in Knobs and KnobDetails.
func (l *Laboratory) SetKnobs(knobs []numerics.KnobValue) {
	if l.KnobDetails = knobs; knobs != nil {
		l.Knobs = map[string]KnobSetting{}
	}
	for _, k := range knobs {
		l.Knobs[k.Name] = k.Values
	}
}

// A KnobSetting is one number, or the values of a function. Its JSON is a number or a list.
type KnobSetting []float64

// MarshalJSON implements json.Marshaler.
func (k KnobSetting) MarshalJSON() ([]byte, error) {
	if len(k) == 1 {
		return json.Marshal(k[0])
	}
	return json.Marshal([]float64(k))
}

// UnmarshalJSON implements json.Unmarshaler.
func (k *KnobSetting) UnmarshalJSON(text []byte) error {
	if *k = make(KnobSetting, 1); json.Unmarshal(text, &(*k)[0]) == nil {
		return nil
	}
	return json.Unmarshal(text, (*[]float64)(k))
}

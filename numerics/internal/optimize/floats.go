package optimize

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
)

// Floats is a vector that is saved exactly and quickly: as base64 of its
// little-endian IEEE 754 bytes.
type Floats []float64

// MarshalText implements encoding.TextMarshaler.
func (f Floats) MarshalText() ([]byte, error) {
	raw := make([]byte, 0, 8*len(f))
	for _, v := range f {
		raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(v))
	}
	return base64.StdEncoding.AppendEncode(nil, raw), nil
}

// UnmarshalText implements encoding.TextUnmarshaler. It accepts finite numbers only.
func (f *Floats) UnmarshalText(text []byte) error {
	raw, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(raw)%8 != 0 {
		return errors.New("a saved vector is damaged")
	}
	*f = nil
	for ; len(raw) > 0; raw = raw[8:] {
		v := math.Float64frombits(binary.LittleEndian.Uint64(raw))
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return errors.New("a saved vector is not finite")
		}
		*f = append(*f, v)
	}
	return nil
}

package result

import (
	"bytes"
	"encoding/json"
	"errors"

	"hgc/numerics"
)

// Quantities holds that of each block. Its JSON is an object whose keys are the paths, in this order.
type Quantities []numerics.Quantity

// MarshalJSON implements json.Marshaler.
func (all Quantities) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, q := range all {
		member, err := json.Marshal(map[string]numerics.Quantity{q.Path: q})
		if err != nil {
			return nil, err
		}
		members = append(members, member[1:len(member)-1])
	}
	return []byte("{" + string(bytes.Join(members, []byte(","))) + "}"), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (all *Quantities) UnmarshalJSON(text []byte) error {
	d := json.NewDecoder(bytes.NewReader(text))
	if opening, err := d.Token(); err != nil || opening != json.Delim('{') {
		return errors.New("the quantities are not an object")
	}
	for *all = nil; d.More(); {
		var q numerics.Quantity
		if _, err := d.Token(); err != nil { // the key, which q repeats
			return err
		}
		if err := d.Decode(&q); err != nil {
			return err
		}
		*all = append(*all, q)
	}
	return nil
}

package stdlib

import _ "embed"

//go:embed models.hgc
var models string

// Models returns the text of the potentials and pulse envelopes that are written in .hgc.
func Models() string { return models }

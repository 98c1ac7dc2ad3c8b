package lang

import "hgc/lang/internal/text"

// Decode is the one reader for all text. It takes UTF-8, UTF-16 and Windows-1252, with or
// without a byte-order mark and with any line ends, and returns UTF-8 with \n line ends.
// An error, which does not name the file, says that raw is no text at all.
func Decode(raw []byte) (string, error) { return text.Decode(raw) }

// Plain returns the ASCII character that a pasted minus, product sign, curly quote or
// no-break space shows, −1 for an invisible character, and any other character
// unchanged. It suits strings.Map.
func Plain(r rune) rune { return text.Plain(r) }

package text

import "unicode"

// Plain returns the ASCII character that a pasted sign shows, −1 for an invisible
// character, and any other character unchanged.
func Plain(r rune) rune {
	if r < 0x80 {
		return r
	}
	switch r {
	case '−', '–', '—', '‐', '‑', '‒', '﹣':
		return '-'
	case '×', '·', '⋅', '∙', '∗', '•':
		return '*'
	case '÷', '∕', '⁄':
		return '/'
	case 'ˆ':
		return '^'
	case '“', '”', '„', '‟', '«', '»':
		return '"'
	case '‘', '’', '‚', '‛':
		return '\''
	case '\ufeff', '\u200b', '\u200c', '\u200d', '\u200e', '\u200f', '\u2060', '\u2061', '\u00ad':
		return -1
	}
	switch {
	case unicode.Is(unicode.Zs, r):
		return ' '
	case '！' <= r && r <= '～': // the full-width forms of East Asian keyboards
		return r - '！' + '!'
	}
	return r
}

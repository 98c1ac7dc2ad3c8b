package lang_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hgc/lang"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding, text string) string {
		raw, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return raw
	}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(twoLevel) }
	windows := replace("\n", "\r\n", "mu", "µ", "*", "×", " - ", " – ", `"third"`, "“third”", " =", "\u00a0=", "^2", "²", "Triple", "Schrödinger")
	want := meaning(mustLower(t, twoLevel))
	for name, text := range map[string]string{
		"byte-order mark":   "\ufeff" + twoLevel,
		"two marks":         "\ufeff\ufeff" + twoLevel,
		"CRLF":              replace("\n", "\r\n"),
		"CR":                replace("\n", "\r"),
		"CR CR LF":          replace("\n", "\r\r\n"),
		"Ctrl-Z":            twoLevel + "\x1a",
		"no last line end":  strings.TrimSpace(twoLevel),
		"UTF-16LE":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), windows),
		"UTF-16BE":          encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), windows),
		"bare UTF-16LE":     encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), windows),
		"bare UTF-16BE":     encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), windows),
		"UTF-32":            encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), windows),
		"Windows-1252":      encode(charmap.Windows1252, windows),
		"one old comment":   "# Schr\xf6dinger\n" + replace("mu", "μ"),
		"tabs":              replace(" ", "\t"),
		"no-break spaces":   replace(" ", "\u00a0"),
		"thin spaces":       replace(" ", "\u202f"),
		"zero-width spaces": replace("hat", "h\u200bat", "20", "2\u200b0"),
		"German quotes":     replace(`"third"`, "„third“"),
		"mathematical":      replace("-", "−", "*", "·", "<=", "≤", "^4", "⁴", "H0", "H₀"),
		"from a PDF":        replace("fi", "ﬁ", "mu", "𝜇", "T ", "𝑇 "),
		"full-width":        replace("(", "（", ")", "）", ",", "，", "=", "＝", "1", "１"),
	} {
		if p, diags := lower(text); meaning(p) != want || len(diags) > 0 {
			t.Errorf("%s: %v\n%s", name, diags, meaning(p))
		}
		if err := checkFormat(text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAWrongEncodingIsNamed(t *testing.T) {
	for line, want := range map[string]string{
		"\xf80 = basis(1)":     "read as Windows-1252", // ψ0 in Windows-1253
		"\xa6\xd70 = basis(1)": "read as Windows-1252", // in GBK
		"Ïˆ0 = basis(1)":       "an editor has garbled",
		"a = 2 âˆ’ 1":          "an editor has garbled",
	} {
		if _, diags := lower(twoLevel + line); !strings.Contains(diags.Error(), want) {
			t.Errorf("%q gives %v, want %s", line, diags, want)
		}
	}
	if _, diags := lower(twoLevel + "a = 2\xa0pi # Schr\xf6dinger"); strings.Contains(diags.Error(), "UTF-8") {
		t.Errorf("the encoding is blamed in %v", diags)
	}
}

func TestWhatIsNotText(t *testing.T) {
	for raw, want := range map[string]string{
		"PK\x03\x04abc":          "zip archive",
		`{\rtf1\ansi T = 1}`:     "rich text",
		"%PDF-1.7":               "PDF",
		"\x7fELF\x02\x01\x00abc": "binary data",
		"\xff\xfeT\x00=":         "middle of a character",
	} {
		if _, err := lang.Decode([]byte(raw)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", raw, err, want)
		}
	}
}

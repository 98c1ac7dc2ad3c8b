package layout

import (
	"regexp"
	"slices"
	"strings"

	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
)

// A spectrometer's export has a preamble of settings, which are neither a header nor
// units of the columns. It is replaced by empty lines, so that the rows keep their numbers.

var (
	// Ocean Optics (OceanView, SpectraSuite, OOIBase32), then Thorlabs (CCS, OSA).
	beginMarker = regexp.MustCompile(`(?im)^[\s",;]*(?:>{3,} *begin [^\n]*data *<{3,}|\[data\])[ \t",;]*$`)
	endMarker   = regexp.MustCompile(`(?im)^[ \t",;]*(?:>{3,} *end [^\n]*data *<{3,}|\[endoffile\])[ \t",;]*$`)
	// AvaSoft's column names are on the first line that starts with "Wave".
	avantesHeader = regexp.MustCompile(`(?is)Data measured with spectrometer.*?\n([ \t",;]*Wave[^\n]*)\n\s*([",;]*\[[^\n]*)`)
	axisSetting   = regexp.MustCompile(`(?im)^[ \t"]*(?:#XAxisUnit|XAxis mode)[ \t":;,]+([^\s";,]+)`)
	valueSetting  = regexp.MustCompile(`(?im)^[ \t"]*#YAxisUnit[ \t":;,]+([^\s";,]+)`)
	graceLabel    = regexp.MustCompile(`(?m)^@[ \t]*([xy])axis[ \t]+label[ \t]+"([^"\n]*)"`)
	graceLine     = regexp.MustCompile(`(?m)^@.*`)
	bracketed     = regexp.MustCompile(`\[([^\]]*)\]`)
)

// cutInstrument returns the data of a spectrometer's export, or else the whole text.
func (l *Layout) cutInstrument(text string) string {
	head := text[:min(len(text), longestPreamble)]
	if labels := graceLabel.FindAllStringSubmatch(head, 2); labels != nil {
		return l.cutGrace(text, labels)
	}
	if !strings.ContainsAny(head, "[>") {
		return text
	}
	if m := avantesHeader.FindStringSubmatchIndex(head); m != nil {
		l.Ungrouped, l.Header = true, 1+strings.Count(head[:m[2]], "\n")
		names := strings.FieldsFunc(head[m[2]:m[3]], func(r rune) bool { return strings.ContainsRune(";,\t", r) })
		if len(names) == 1 {
			names = strings.Fields(names[0])
		}
		units := bracketed.FindAllStringSubmatch(head[m[4]:m[5]], -1)
		for i, name := range scan.NonEmpty(names) {
			h := header.Heading{Text: scan.Unquote(name), Name: scan.Unquote(name)}
			if i < len(units) {
				h.Unit = strings.TrimSpace(units[i][1])
			}
			// Absorbance is in "A.U.", and no reading has a value in atomic units.
			if _, known := header.LookupUnit(h.Unit); i > 0 && !known {
				h.Unit = "counts"
			}
			l.Headings = append(l.Headings, h)
		}
		return blank(text[:m[5]]) + text[m[5]:]
	}
	start := 0
	if m := beginMarker.FindStringIndex(head); m != nil && (!strings.Contains(head[m[0]:m[1]], "[") || strings.Contains(head[:m[0]], "[SpectrumHeader]")) {
		start = m[1]
		if strings.Contains(head[m[0]:m[1]], ">") {
			l.SpectrumUnits[0] = "nm"
		}
	} else if m := axisSetting.FindStringIndex(head); m == nil || !strings.Contains(head, "[SpectrumHeader]") {
		return text
	}
	l.Ungrouped = true
	if m := axisSetting.FindStringSubmatch(head); m != nil && !strings.EqualFold(m[1], "Wavelengths") {
		l.SpectrumUnits[0] = m[1]
	}
	if m := valueSetting.FindStringSubmatch(head); m != nil {
		l.SpectrumUnits[1] = m[1]
	}
	text = blank(text[:start]) + text[start:]
	// Only the last lines may follow the end marker: a second spectrum must not be lost in silence.
	tail := max(0, len(text)-longestPreamble)
	if m := endMarker.FindStringIndex(text[tail:]); m != nil && !slices.ContainsFunc(strings.Split(text[tail+m[1]:], "\n"), scan.ResemblesRow) {
		text = text[:tail+m[0]]
	}
	return text
}

// cutGrace takes the labels of a Grace plot's axes for the header, and drops its other commands.
func (l *Layout) cutGrace(text string, labels [][]string) string {
	x, y := header.Heading{Text: "x", Name: "x"}, header.Heading{Text: "y", Name: "y"}
	for _, m := range labels {
		if m[1] == "x" {
			x = header.Parse(m[2], "")
		} else {
			y = header.Parse(m[2], x.Name)
		}
	}
	l.Header = 1 + strings.Count(text[:strings.Index(text, labels[0][0])], "\n")
	l.Headings, l.Further = []header.Heading{x, y}, &y
	return graceLine.ReplaceAllString(text, "")
}

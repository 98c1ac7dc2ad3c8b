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
	// Ocean Optics' programs write their markers in the user's language, as in >>>>>Begin Spectral Data<<<<<.
	oceanMarker    = regexp.MustCompile(`(?m)^[ \t",;]*>{3,}[^\n]*<{3,}[^\n]*`)
	thorlabsMarker = regexp.MustCompile(`(?im)^[ \t",;]*\[(?:data|endoffile)\][ \t",;]*$`)
	// AvaSoft's column names are on the first line that starts with "Wave".
	avantesHeader = regexp.MustCompile(`(?is)Data measured with spectrometer.*?\n([ \t",;]*Wave[^\n]*)\n\s*([",;]*\[[^\n]*)`)
	axisSetting   = regexp.MustCompile(`(?im)^[ \t"]*(?:#XAxisUnit|XAxis mode)[ \t":;,]+([^\t\n";,]*[^\s";,])`)
	valueSetting  = regexp.MustCompile(`(?im)^[ \t"]*#YAxisUnit[ \t":;,]+([^\t\n";,]*[^\s";,])`)
	medium        = regexp.MustCompile(`(?i) *\(?(air|vac)\)?$`)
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
	switch {
	case oceanMarker.MatchString(head):
		l.SpectrumUnits[0], text = "nm", betweenMarkers(text, oceanMarker)
	case strings.Contains(head, "[SpectrumHeader]"):
		text = betweenMarkers(text, thorlabsMarker)
	default:
		return text
	}
	l.Ungrouped = true
	if m := axisSetting.FindStringSubmatch(head); m != nil && !strings.EqualFold(m[1], "Wavelengths") {
		l.SpectrumUnits[0] = strings.TrimSuffix(medium.ReplaceAllString(m[1], ""), "_")
	}
	if m := valueSetting.FindStringSubmatch(head); m != nil {
		l.SpectrumUnits[1] = m[1]
		l.PerBin = strings.EqualFold(m[1], "mW") || strings.EqualFold(m[1], "dBm") // a density is "mW (norm)"
	}
	return text
}

// betweenMarkers returns the lines between the first two markers. Other sections may follow, such as
// a calibration. But a second spectrum is kept, so that it is refused and not lost in silence.
func betweenMarkers(text string, marker *regexp.Regexp) string {
	at := marker.FindAllStringIndex(text, 3)
	if at == nil {
		return text
	}
	begin, end := at[0][1], len(text)
	if len(at) > 1 {
		gap := text[at[1][1]:]
		if len(at) > 2 {
			gap = text[at[1][1]:at[2][0]]
		}
		if !strings.Contains(text[begin:], text[at[0][0]:begin]) && !slices.ContainsFunc(strings.Split(gap, "\n"), scan.ResemblesRow) {
			end = at[1][0]
		}
	}
	return blank(text[:begin]) + text[begin:end]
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

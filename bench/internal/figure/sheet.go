package figure

import (
	"bytes"
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The measures of a sheet, in points. Its width suits a phone as it is.
const (
	sheetWidth      = 360
	panelHeight     = 185
	lonePanelHeight = 280
	margin          = 6
	lineHeight      = 15
	keyWidth        = 22
)

// A sheet is a title, a legend, and panels one above the other. It is laid out
// here because a plot's own legend would lie on top of the data.
type sheet struct {
	graph, subject string
	methods        []style
	capped         bool // a panel shows the cap
	panels         []*plot.Plot
}

// A legendEntry has its place as a column in points and a row in lines.
type legendEntry struct {
	label string
	style *style // nil for the cap
	x     vg.Length
	row   int
}

func (s sheet) legend() []legendEntry {
	var entries []legendEntry
	for _, m := range s.methods {
		entries = append(entries, legendEntry{label: fit(m.String(), lettering(10), sheetWidth-2*margin-keyWidth), style: &m})
	}
	if s.capped {
		entries = append(entries, legendEntry{label: "cap"})
	}
	x, row := vg.Length(margin), 0
	for i := range entries {
		width := keyWidth + lettering(10).Width(entries[i].label)
		if i > 0 && x+width > sheetWidth-margin {
			x, row = margin, row+1
		}
		entries[i].x, entries[i].row = x, row
		x += width + 12
	}
	return entries
}

func (s sheet) svg() []byte {
	legend := s.legend()
	head := vg.Length(margin + lineHeight*(legend[len(legend)-1].row+3) + 14)
	height := head + vg.Length(max(lonePanelHeight, panelHeight*len(s.panels))+margin)
	canvas := vgsvg.New(sheetWidth, height)
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())

	middle := func(line int) vg.Length { return height - margin - lineHeight*(vg.Length(line)+0.5) }
	c.FillText(lettering(13), vg.Point{X: margin, Y: middle(0)}, fit(s.graph, lettering(13), sheetWidth-2*margin))
	c.FillText(lettering(10), vg.Point{X: margin, Y: middle(1)}, fit(s.subject, lettering(10), sheetWidth-2*margin))
	for _, e := range legend {
		y := middle(e.row+2) - 2
		if e.style == nil {
			c.StrokeLine2(capLine, e.x, y, e.x+keyWidth-4, y)
		} else {
			c.StrokeLine2(e.style.line(), e.x, y, e.x+keyWidth-4, y)
			e.style.mark(&c, vg.Point{X: e.x + keyWidth/2 - 2, Y: y})
		}
		c.FillText(lettering(10), vg.Point{X: e.x + keyWidth, Y: y}, e.label)
	}

	var column [][]*plot.Plot
	for _, p := range s.panels {
		column = append(column, []*plot.Plot{p})
	}
	tiles := draw.Tiles{Rows: len(column), Cols: 1, PadY: 5, PadTop: head, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin}
	for i, row := range plot.Align(column, tiles, c) {
		s.panels[i].Draw(row[0])
	}

	var out bytes.Buffer
	canvas.WriteTo(&out) // A buffer takes all that it is given.
	// Arial has Liberation's measures, and most readers have one of the two.
	return bytes.ReplaceAll(out.Bytes(), []byte(`style="font-family:Liberation Sans;`), []byte(`style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
}

// fit returns a user's text as one line that XML allows, with its middle left
// out if it is too wide.
func fit(s string, style text.Style, width vg.Length) string {
	letters := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, s))
	// A letter from beyond the font's scripts may be as wide as it is high.
	measure := func(s string) vg.Length {
		return style.Width(strings.Map(func(r rune) rune {
			if r >= 0x2e80 {
				return '—'
			}
			return r
		}, s))
	}
	line := string(letters)
	for keep := min(len(letters)/2, 60); keep > 0 && measure(line) > width; keep-- {
		line = string(letters[:keep]) + "…" + string(letters[len(letters)-keep:])
	}
	return line
}

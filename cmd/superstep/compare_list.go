package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// A listedGraph is one row of the file that --graphs names.
type listedGraph struct {
	line             int
	file, name, kind string
	flags            []string
}

// readGraphList reads a table of graphs. Under a header that has a column
// "file", the columns "flags", "name" and "kind" count too and others are
// ignored. Without one, a line is a file and then its flags.
func readGraphList(path string) ([]listedGraph, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			return nil, fmt.Errorf("%s:%d: this is not UTF-8 text, as a list of graphs must be", path, i+1)
		}
	}
	var list []listedGraph
	if r, header := findHeader([]byte(text)); header != nil {
		list, err = readGraphTable(r, header)
	} else {
		list = readGraphLines(lines)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s:%w", path, err)
	case len(list) == 0:
		return nil, fmt.Errorf("%s lists no graph", path)
	}
	return list, nil
}

// nextRow returns the next row that holds anything, with its fields trimmed.
func nextRow(r *csv.Reader) ([]string, error) {
	for {
		row, err := r.Read()
		for i := range row {
			row[i] = strings.TrimSpace(row[i])
		}
		if err != nil || strings.Join(row, "") != "" {
			return row, err
		}
	}
}

func column(header []string, name string) int {
	return slices.IndexFunc(header, func(title string) bool { return strings.EqualFold(title, name) })
}

// findHeader returns the header, if there is one, and a reader of the rows below
// it. A row of one field counts only if it is the first; a wider one may have a
// title above it.
func findHeader(data []byte) (*csv.Reader, []string) {
	for _, comma := range "\t,;" {
		r := csv.NewReader(bytes.NewReader(data))
		r.Comma, r.Comment, r.FieldsPerRecord, r.LazyQuotes = comma, '#', -1, true
		for i := range 5 {
			if row, _ := nextRow(r); column(row, "file") >= 0 && (i == 0 || len(row) > 1) {
				return r, row
			}
		}
	}
	return nil, nil
}

// readGraphTable's errors begin with the number of the line.
func readGraphTable(r *csv.Reader, header []string) (list []listedGraph, err error) {
	for {
		row, err := nextRow(r)
		if errors.Is(err, io.EOF) {
			return list, nil
		}
		if err != nil {
			return nil, fmt.Errorf(" %w", err)
		}
		field := func(name string) string {
			if i := column(header, name); i >= 0 && i < len(row) && row[i] != "-" {
				return row[i]
			}
			return ""
		}
		g := listedGraph{file: field("file"), name: field("name"), kind: field("kind"), flags: strings.Fields(field("flags"))}
		g.line, _ = r.FieldPos(0)
		switch {
		case len(row) > len(header) && strings.Join(row[len(header):], "") != "":
			return nil, fmt.Errorf("%d: the row has %d fields and the header %d", g.line, len(row), len(header))
		case strings.Contains(strings.Join(row, ""), "\n"):
			return nil, fmt.Errorf("%d: a field runs over the end of the line; is a quote not closed?", g.line)
		case g.file == "":
			return nil, fmt.Errorf("%d: the row names no file", g.line)
		}
		list = append(list, g)
	}
}

// readGraphLines ends a file's name at a tab or at " --", so it may hold spaces.
func readGraphLines(lines []string) (list []listedGraph) {
	for i, line := range lines {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		file, _, _ := strings.Cut(line, "\t")
		file, _, _ = strings.Cut(file, " --")
		flags := slices.DeleteFunc(strings.Fields(line[len(file):]), func(word string) bool { return word == "-" })
		list = append(list, listedGraph{line: i + 1, file: strings.TrimSpace(file), flags: flags})
	}
	return list
}

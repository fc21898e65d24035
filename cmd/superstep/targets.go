package main

import (
	"fmt"
	"strconv"
	"strings"
)

// readTargets reads a list of numbers, or the file of that name.
func readTargets(list string) ([]float64, error) {
	targets, err := parseTargets(list)
	if err == nil {
		return targets, nil
	}
	text, readErr := readText(list)
	if readErr != nil {
		return nil, fmt.Errorf("%w, and there is no file to read by that name", err)
	}
	for i, line := range strings.Split(text, "\n") {
		if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) == "" {
			continue
		}
		more, err := parseTargets(line)
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", list, i+1, err)
		}
		targets = append(targets, more...)
	}
	if targets == nil {
		return nil, fmt.Errorf("%s lists no shares", list)
	}
	return targets, nil
}

func parseTargets(list string) (targets []float64, err error) {
	if strings.Contains(list, ",") && strings.ContainsAny(strings.TrimSpace(list), ";\t") {
		return nil, fmt.Errorf("the commas in %q may be decimal marks: write the shares with a point", list)
	}
	for _, field := range strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune(",; \t", r) }) {
		share, err := strconv.ParseFloat(strings.TrimSuffix(field, "%"), 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a number", field)
		}
		if strings.HasSuffix(field, "%") {
			share /= 100
		}
		targets = append(targets, share)
	}
	if targets == nil {
		return nil, fmt.Errorf("%q lists no shares", list)
	}
	return targets, nil
}

package attributes

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/fields"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// Unpack sets a value from what [Layout.Pack] made.
func (s *Schema) Unpack(value reflect.Value, cells []byte) error {
	var room [16][]byte
	records := room[:0]
	spread.Records(cells, func(record []byte) { records = append(records, record) })
	if s.list {
		if err := s.noteNames(records); err != nil {
			return err
		}
		value.Set(reflect.MakeSlice(value.Type(), len(records)/2, len(records)/2))
	}
	for i := range len(records) / 2 {
		name, text, into, optional := records[2*i], records[2*i+1], value, false
		if s.list {
			into = value.Index(i)
		} else if s.fields != nil {
			into, optional = value.FieldByIndex(s.fields[i].Index), s.fields[i].Optional
		}
		if err := set(into, text[1:], textscan.Decimal(text[0]), optional); err != nil {
			return fmt.Errorf("in column %s, %w", name, err)
		} else if fields.IsNegative(into) && (s.NonNegative || s.fields != nil && s.fields[i].NonNegative) {
			return fmt.Errorf("in column %s, %s is negative", name, text[1:])
		}
	}
	return nil
}

// noteNames keeps the first row's columns, and refuses others, as the next file of a folder may have.
func (s *Schema) noteNames(records [][]byte) error {
	for i, first := 0, s.Names == nil; i < max(len(records)/2, len(s.Names)); i++ {
		if first {
			s.Names = append(s.Names, string(records[2*i]))
		} else if len(records)/2 != len(s.Names) || s.Names[i] != string(records[2*i]) {
			return fmt.Errorf("the columns are not those of the earlier rows, %.200s", strings.Join(s.Names, ", "))
		}
	}
	return nil
}

// blanks is what programs write for a number that is missing.
var blanks = []string{"", "na", "n/a", "#n/a", "nan", "null", "none", `\n`}

func set(v reflect.Value, text []byte, decimal textscan.Decimal, optional bool) error {
	t := v.Type()
	if t.Kind() == reflect.Pointer {
		t, optional = t.Elem(), true
	}
	if len(text) == 0 || t.Kind() != reflect.String && len(text) <= 4 && slices.Contains(blanks, strings.ToLower(string(text))) {
		if optional || t.Kind() == reflect.String {
			return nil
		}
		return errors.New("the value is missing")
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(t))
		v = v.Elem()
	}
	if !utf8.Valid(text) {
		text = textscan.FromWindows1252(nil, text)
	}
	switch into := v.Addr().Interface().(type) {
	case *time.Time:
		return setTime(into, string(text))
	case encoding.TextUnmarshaler:
		return into.UnmarshalText(text)
	}
	if truth := slices.IndexFunc([]string{"false", "true"}, func(word string) bool { return strings.EqualFold(word, string(text)) }); truth >= 0 && v.Kind() != reflect.String {
		text = []byte{'0' + byte(truth)} // A mask serves as numbers.
	}
	switch {
	case v.Kind() == reflect.String:
		v.SetString(string(text))
	case v.Kind() == reflect.Bool:
		at := slices.Index([]string{"0", "1", "no", "yes", "f", "t", "n", "y", "0.0", "1.0"}, strings.ToLower(string(text)))
		if v.SetBool(at%2 == 1); at < 0 {
			return fmt.Errorf("%s is neither true nor false", textscan.Quote(text))
		}
	case v.CanFloat():
		x, err := textscan.Float(text, decimal)
		if infinite, _ := strconv.ParseFloat(string(text), 64); err != nil && math.IsInf(infinite, 0) && text[len(text)-1] > '9' {
			x, err = infinite, nil
		} else if v.OverflowFloat(x) {
			return tooLarge(v, text)
		}
		v.SetFloat(x)
		return err
	default:
		return setInteger(v, text, decimal)
	}
	return nil
}

func setInteger(v reflect.Value, text []byte, decimal textscan.Decimal) error {
	digits, rounded := text, false
	if _, end := textscan.Digits(text, 0); end < len(text) {
		if x, err := textscan.Float(text, decimal); err != nil {
			return err
		} else if x != math.Trunc(x) {
			return fmt.Errorf("%s is not a whole number", textscan.Quote(text))
		} else if digits, rounded = textscan.Integer(text); math.Abs(x) < 1<<53 {
			digits = strconv.AppendInt(nil, int64(x), 10)
		}
	}
	if rounded {
		return fmt.Errorf("%s is a spreadsheet's short form of a long number", textscan.Quote(text))
	}
	if x, err := strconv.ParseInt(string(digits), 10, 64); err == nil && v.CanInt() && !v.OverflowInt(x) {
		v.SetInt(x)
	} else if x, err := strconv.ParseUint(string(digits), 10, 64); err == nil && v.CanUint() && !v.OverflowUint(x) {
		v.SetUint(x)
	} else {
		return tooLarge(v, text)
	}
	return nil
}

func tooLarge(v reflect.Value, text []byte) error {
	return fmt.Errorf("%s is outside the limits of %s", textscan.Quote(text), v.Kind())
}

func setTime(into *time.Time, text string) (err error) {
	for _, layout := range []string{time.RFC3339, time.DateTime, "2006-01-02T15:04:05", "2006-01-02 15:04:05Z07:00", time.DateOnly} {
		if *into, err = time.Parse(layout, text); err == nil {
			return nil
		}
	}
	return fmt.Errorf("%s is not a date or time like 2024-12-31 23:59:59", textscan.Quote(text))
}

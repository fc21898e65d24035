package pregelcli

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
)

// recordFlags makes the command's own flags, and the files that they name, part of
// its checkpoints' identity.
func (c Command) recordFlags(s *Session, fields fieldFlags, cp pregel.Checkpoints) error {
	if cp.Dir == "" {
		return nil
	}
	// These tell the flags that are harmless, and the files that are no input, in a
	// command that does not say.
	chatty := regexp.MustCompile(`^(verbose|verbosity|debug|progress|color)$`)
	written := regexp.MustCompile(`(?i)\b(out|output|writes?|written|saves?|log|logfile|report|dump|export|append)\b`)
	for _, f := range c.Flags {
		name := f.Names()[0]
		doc, ok := f.(cli.DocGenerationFlag)
		if !ok || slices.Contains(c.Harmless, name) || chatty.MatchString(name) {
			continue
		}
		value := s.Flags.String(name)
		table := slices.ContainsFunc(fields, func(f fieldFlag) bool { return f.Label == name && f.isTable() })
		switch fact := dashed(name); {
		case !s.Flags.IsSet(name) || value == doc.GetValue() || !doc.TakesValue() && value == doc.GetDefaultText():
			cp.Facts[fact] = "the default"
		case table:
			cp.Facts[fact] = "a file" // It may move.
		default:
			cp.Facts[fact] = value
		}
		info, err := os.Stat(value)
		if _, isText := s.Flags.Value(name).(string); isText && err == nil && s.first() && (table || info.Mode().IsRegular() && !written.MatchString(name+" "+doc.GetUsage())) {
			if cp.Facts["file for "+dashed(name)], err = hashFiles(value); err != nil && table {
				return err
			}
		}
	}
	return nil
}

// hashFiles hashes a regular file, or those in a folder that are not hidden.
func hashFiles(root string) (string, error) {
	hash := xxhash.New()
	if real, err := filepath.EvalSymlinks(root); err == nil {
		root = real
	}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || path != root && strings.HasPrefix(entry.Name(), ".") {
			return err
		}
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		_, err = io.Copy(hash, f)
		return err
	})
	return fmt.Sprintf("one with the hash %016x", hash.Sum64()), err
}

// Package store keeps an experiment in a folder, so that it survives any
// interruption: the plan in experiment.json, and each run in a file under saved.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/pregel/graphio"
)

const (
	// version is raised only by a change that an earlier release would misread.
	// Every later release must go on reading the earlier versions.
	version      = 1
	manifestName = "experiment.json"
	savedDir     = "saved"
)

type manifest struct {
	Version int         `json:"version"`
	Plan    record.Plan `json:"plan"`
}

// A Folder is the path of an experiment's folder.
type Folder string

func (f Folder) path(name string) string { return filepath.Join(string(f), filepath.FromSlash(name)) }

// Plan reads the folder's plan. The error wraps [fs.ErrNotExist] if it has none.
func (f Folder) Plan() (record.Plan, error) {
	path := f.path(manifestName)
	data, err := os.ReadFile(path)
	if err != nil {
		return record.Plan{}, err
	}
	var m manifest
	err = json.Unmarshal(data, &m)
	switch {
	case m.Version > version:
		err = fmt.Errorf("%s is of version %d, and this release reads up to version %d: use a newer release", path, m.Version, version)
	case err != nil:
		err = fmt.Errorf("%s is damaged: %w", path, err)
	case m.Version < 1 || len(m.Plan.Graphs) == 0 || len(m.Plan.Entries) == 0 || len(m.Plan.K) == 0 || m.Plan.Runs < 1:
		err = fmt.Errorf("%s does not describe an experiment", path)
	}
	return m.Plan, err
}

// Check returns an error unless the plan can be run in the folder without harm
// to what is there. Outputs names the other files that the run will write. A
// graph with no fingerprint yet is compared by name alone.
func (f Folder) Check(plan record.Plan, outputs []string) error {
	if info, err := os.Stat(string(f)); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file, and the results need a folder", f)
	}
	old, err := f.Plan()
	if errors.Is(err, fs.ErrNotExist) {
		for _, name := range append([]string{savedDir}, outputs...) {
			if _, err := os.Lstat(f.path(name)); err == nil {
				return fmt.Errorf("%s holds %s but no %s, so it is not this experiment's: choose another folder", f, name, manifestName)
			}
		}
		return nil
	}
	if err != nil {
		return err
	}
	if what := difference(old, plan); what != "" {
		return fmt.Errorf("%s holds another experiment (%s): choose another folder, or delete this one", f, what)
	}
	return nil
}

// Begin records a plan that has passed [Folder.Check].
func (f Folder) Begin(plan record.Plan) error {
	return f.Write(manifestName, func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "\t")
		return out.Encode(manifest{version, plan})
	})
}

// runName hashes the key, whose names a file system might not take.
func runName(k record.Key) string {
	text := fmt.Sprintf("%s\x00%s\x00%s\x00%s\x00%d\x00%d", k.Graph, k.Algorithm, k.Variant, k.Mode, k.K, k.Seed)
	return fmt.Sprintf("%s/%016x.json", savedDir, xxhash.Sum64String(text))
}

// Save stores a finished run.
func (f Folder) Save(run *record.Run) error {
	return f.Write(runName(run.Key), func(w io.Writer) error { return json.NewEncoder(w).Encode(run) })
}

// Load returns a saved run, or nil if it is yet to be made.
func (f Folder) Load(key record.Key) (*record.Run, error) {
	path := f.path(runName(key))
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	run := new(record.Run)
	if err = json.Unmarshal(data, run); err == nil && run.Key != key {
		err = errors.New("it holds another run")
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged (%w): delete it to make that run again", path, err)
	}
	return run, nil
}

// Write makes a file, named with slashes, that appears whole or not at all.
func (f Folder) Write(name string, fill func(io.Writer) error) error {
	path := f.path(name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := graphio.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := fill(file); err != nil {
		return err
	}
	return file.Commit()
}

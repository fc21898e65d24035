//go:build !mpi

package mpi

import "errors"

const linked = false

func initialize() (*World, error) { return nil, errors.ErrUnsupported }

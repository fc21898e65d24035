package spread

import (
	"errors"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/plain"
)

var errAbandoned = errors.New("the load was abandoned")

// Stream runs produce on rank 0, in a goroutine of its own, and gives each
// message that it sends to take on the rank it names, or on all for -1.
// send is safe for concurrent use, and keeps the message.
func Stream(c graph.Cluster, produce func(send func(to int, message []byte) error) error, take func(message []byte) error) error {
	type letter struct {
		to      int
		message []byte
	}
	letters, stop := make(chan letter, 2), make(chan struct{})
	var failure error
	go func() {
		defer close(letters)
		if c.Rank() != 0 {
			return
		}
		failure = produce(func(to int, message []byte) error {
			select {
			case letters <- letter{to, message}:
				return nil
			case <-stop:
				return errAbandoned
			}
		})
	}()
	defer func() {
		close(stop)
		for range letters {
		}
	}()
	return Rounds(c, func(out [][]byte) (bool, error) {
		l, more := <-letters
		if !more {
			return false, failure
		}
		for r := range out {
			if r == l.to || l.to < 0 {
				out[r] = append(out[r], l.message...)
			}
		}
		return true, nil
	}, func(_ int, message []byte) error { return take(message) })
}

// Deal runs read on rank 0 and deals the batches that it puts to the ranks'
// collectors in turn.
func Deal(c graph.Cluster, into *assemble.Collector, read func(put func(*assemble.Batch) error) error) error {
	size := uint64(c.Size())
	var turn atomic.Uint64
	return Stream(c, func(send func(int, []byte) error) error {
		return read(func(b *assemble.Batch) error {
			m := appendValues(le.AppendUint64(nil, b.Seq), b.Pairs)
			m = appendValues(appendValues(m, b.Weights), b.Mutual)
			m = appendValues(appendValues(m, b.Names.Text), b.Names.Ends)
			return send(int(turn.Add(1)%size), m)
		})
	}, func(message []byte) error {
		b := assemble.Batch{Seq: le.Uint64(message)}
		var parts [][]byte
		Records(message[8:], func(record []byte) { parts = append(parts, record) })
		err := errors.Join(decode(&b.Pairs, parts[0]), decode(&b.Weights, parts[1]), decode(&b.Mutual, parts[2]),
			decode(&b.Names.Text, parts[3]), decode(&b.Names.Ends, parts[4]))
		if err != nil {
			return err
		}
		return into.Put(&b)
	})
}

func decode[T any](into *[]T, memory []byte) (err error) {
	*into, err = plain.Append(*into, memory)
	return err
}

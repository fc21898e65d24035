// Package spread builds and writes a graph that no one rank of a cluster holds.
//
// Every function is collective: all ranks call it together. Data crosses in
// rounds of bounded size.
package spread

import (
	"encoding/binary"
	"encoding/json"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/plain"
)

// roundSize is about how many bytes a rank sends in one exchange.
const roundSize = 1 << 20

var le = binary.LittleEndian

// Gather returns each rank's value, by way of JSON.
func Gather[T any](c graph.Cluster, value T) ([]T, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	in, err := c.Exchange(slices.Repeat([][]byte{text}, c.Size()))
	if err != nil {
		return nil, err
	}
	all := make([]T, len(in))
	for r := range in {
		if err := json.Unmarshal(in[r], &all[r]); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Sum returns the sum of x over the ranks below this one, and over all.
func Sum(c graph.Cluster, x int64) (below, total int64, err error) {
	all, err := Gather(c, x)
	for r, x := range all {
		if total += x; r < c.Rank() {
			below += x
		}
	}
	return below, total, err
}

// Barrier returns once every rank has called it, or one has failed.
func Barrier(c graph.Cluster) error {
	_, err := c.Exchange(make([][]byte, c.Size()))
	return err
}

// Rounds exchanges until no rank has more to send. fill appends to each rank's
// message and says whether it has more. take gets the messages that are not
// empty, in the order of their senders, and must not keep them.
func Rounds(c graph.Cluster, fill func(out [][]byte) (more bool, err error), take func(from int, message []byte) error) (err error) {
	out := make([][]byte, c.Size())
	for more, anyMore := true, true; anyMore; {
		for r := range out {
			out[r] = out[r][:0]
		}
		if more {
			if more, err = fill(out); err != nil {
				return err
			}
		}
		flag := byte(0)
		if more {
			flag = 1
		}
		for r := range out {
			out[r] = append(out[r], flag)
		}
		in, err := c.Exchange(slices.Clone(out))
		if err != nil {
			return err
		}
		anyMore = false
		for from, message := range in {
			end := len(message) - 1
			if anyMore = anyMore || message[end] == 1; end > 0 {
				if err := take(from, message[:end]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// AppendRecord appends a record that [Records] can find again.
func AppendRecord(dst, record []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(record))), record...)
}

// Records calls f for each record in a message.
func Records(message []byte, f func(record []byte)) {
	for len(message) > 0 {
		size, n := binary.Uvarint(message)
		f(message[n:][:size])
		message = message[n+int(size):]
	}
}

// Send sends n records. record appends number i to dst and names the rank that
// is to take it. Each sender's records arrive in order.
func Send(c graph.Cluster, n int, record func(dst []byte, i int) ([]byte, int), take func(from int, record []byte)) error {
	var buf []byte
	i := 0
	return Rounds(c, func(out [][]byte) (bool, error) {
		for size := 0; i < n && size < roundSize; i++ {
			var to int
			buf, to = record(buf[:0], i)
			out[to], size = AppendRecord(out[to], buf), size+len(buf)+1
		}
		return i < n, nil
	}, func(from int, message []byte) error {
		Records(message, func(record []byte) { take(from, record) })
		return nil
	})
}

// A query is records that were sent and await their answers.
type query struct {
	c       graph.Cluster
	to      []uint16   // the rank that each of this rank's records went to
	tickets [][]uint32 // for each rank, what take made of its records
}

// ask is like Send, but take returns a ticket, by which the record is answered later.
func ask(c graph.Cluster, n int, record func(dst []byte, i int) ([]byte, int), take func(record []byte) (ticket uint32)) (*query, error) {
	q := &query{c, make([]uint16, n), make([][]uint32, c.Size())}
	return q, Send(c, n, func(dst []byte, i int) ([]byte, int) {
		dst, to := record(dst, i)
		q.to[i] = uint16(to)
		return dst, to
	}, func(from int, record []byte) { q.tickets[from] = append(q.tickets[from], take(record)) })
}

// answer answers each ticket, and gives take the answer to this rank's record i.
func (q *query) answer(reply func(dst []byte, ticket uint32) []byte, take func(i int, answer []byte)) error {
	total := 0
	for _, t := range q.tickets {
		total += len(t)
	}
	to, next := 0, make([]int, q.c.Size())
	return Send(q.c, total, func(dst []byte, _ int) ([]byte, int) {
		for to = (to + 1) % len(next); len(q.tickets[to]) == 0; {
			to = (to + 1) % len(next)
		}
		ticket := q.tickets[to][0]
		q.tickets[to] = q.tickets[to][1:]
		return reply(dst, ticket), to
	}, func(from int, answer []byte) {
		for int(q.to[next[from]]) != from {
			next[from]++
		}
		take(next[from], answer)
		next[from]++
	})
}

// appendValues appends the memory of values as one record.
func appendValues[T any](dst []byte, values []T) []byte {
	return AppendRecord(dst, plain.Bytes(values))
}

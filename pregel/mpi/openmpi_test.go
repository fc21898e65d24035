//go:build mpi

package mpi

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// The test starts itself on three ranks, which swap buffers of many pieces.
func TestRanksExchangeInPieces(t *testing.T) {
	w, err := Start()
	if err != nil {
		t.Fatal(err)
	}
	if w == nil {
		cmd := exec.Command("mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--timeout", "60", "-np", "3", os.Args[0], "-test.run", t.Name())
		cmd.Env = append(os.Environ(), "OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_btl=self,vader", "OMPI_MCA_pml=ob1", "OMPI_MCA_plm=isolated")
		if said, err := cmd.CombinedOutput(); err != nil || bytes.Count(said, []byte("PASS")) != 3 {
			t.Fatalf("%v\n%s", err, said)
		}
		return
	}
	maxPiece = 7
	letter := func(from, to int) []byte { return bytes.Repeat(fmt.Append(nil, from, to), 50*from) }
	in, err := w.Exchange([][]byte{letter(w.rank, 0), letter(w.rank, 1), letter(w.rank, 2)})
	for from, got := range in {
		if !bytes.Equal(got, letter(from, w.rank)) {
			t.Errorf("from rank %d came %q", from, got)
		}
	}
	if err := w.Finish(err, nil); err != nil {
		t.Error(err)
	}
}

//go:build cgo

// The functions that callers see. Their arrays go on to Go as they are, which
// alone knows the width of an index.

#include <stdio.h>
#include <unistd.h>

#include "_cgo_export.h"

enum { failed = -4 };

static pid_t loader;

__attribute__((constructor)) static void note_loader(void) { loader = getpid(); }

// A child of fork has none of the Go runtime's threads, and would wait for them for ever.
static int forked(void) {
  if (getpid() == loader) return 0;
  fputs("libmetis (Superstep): this process was forked after the library was loaded; load it after the fork\n", stderr);
  return 1;
}

int METIS_SetDefaultOptions(void *options) { return forked() ? failed : superstepDefaults(options); }

int METIS_PartGraphKway(void *nvtxs, void *ncon, void *xadj, void *adjncy, void *vwgt, void *vsize, void *adjwgt,
                        void *nparts, void *tpwgts, void *ubvec, void *options, void *objval, void *part) {
  if (forked()) return failed;
  return superstepPartition(0, nvtxs, ncon, xadj, adjncy, vwgt, adjwgt, nparts, tpwgts, ubvec, options, objval, part);
}

int METIS_PartGraphRecursive(void *nvtxs, void *ncon, void *xadj, void *adjncy, void *vwgt, void *vsize, void *adjwgt,
                             void *nparts, void *tpwgts, void *ubvec, void *options, void *objval, void *part) {
  if (forked()) return failed;
  return superstepPartition(1, nvtxs, ncon, xadj, adjncy, vwgt, adjwgt, nparts, tpwgts, ubvec, options, objval, part);
}

// The pull loop of PageRank in C with OpenMP, as a baseline.
// Usage: pagerank FILE VERTICES ARCS ITERATIONS. FILE holds the out offsets,
// the in offsets and the in targets. It prints the seconds and the first rank.
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void *take(FILE *f, size_t size) {
	void *p = malloc(size);
	if (!f || !p || fread(p, 1, size, f) != size) exit(1);
	return p;
}

int main(int argc, char **argv) {
	if (argc != 5) return 2;
	FILE *f = fopen(argv[1], "rb");
	long n = atol(argv[2]), m = atol(argv[3]), iterations = atol(argv[4]);
	int64_t *out = take(f, 8 * (n + 1)), *in = take(f, 8 * (n + 1));
	uint32_t *targets = take(f, 4 * m);
	double *ranks = malloc(8 * n), *shares = malloc(8 * n), *next = malloc(8 * n), start = 0;
	for (int run = 0; run < 2; run++) { // The first run warms the memory and the threads.
		start = omp_get_wtime();
		double base = 1.0 / n;
		for (long step = 0; step <= iterations; step++) {
			double lost = 0;
#pragma omp parallel for schedule(dynamic, 4096) reduction(+ : lost)
			for (long v = 0; v < n; v++) {
				double sum = 0;
				if (step > 0)
					for (int64_t i = in[v]; i < in[v + 1]; i++) sum += shares[targets[i]];
				double rank = base + 0.85 * sum;
				ranks[v] = rank;
				next[v] = rank / (out[v + 1] - out[v]);
				if (out[v + 1] == out[v]) lost += rank;
			}
			base = (0.15 + 0.85 * lost) / n;
			double *swap = shares;
			shares = next, next = swap;
		}
	}
	printf("%g %.17g\n", omp_get_wtime() - start, ranks[0]);
}

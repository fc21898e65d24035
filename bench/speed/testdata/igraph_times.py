"""Times igraph on a graph of "from to weight" lines, and prints seconds and answers as JSON."""

import json
import statistics
import sys
import time
from typing import Callable

import igraph


def main(path: str, vertices: int, directed: bool, programs: list[str]) -> None:
    with open(path) as lines:
        rows = [line.split() for line in lines]
    graph = igraph.Graph(vertices, [(int(r[0]), int(r[1])) for r in rows], directed)
    graph.es["weight"] = [float(r[2]) for r in rows]
    simple = graph.copy()
    simple.to_undirected(combine_edges="min")
    lengths = simple.es["weight"]
    del simple.es["weight"]

    # Each program is its call, which is timed, and what makes one number of its result.
    calls: dict[str, tuple[Callable, Callable]] = {
        "scc": (lambda: igraph.GraphBase.connected_components(graph, mode="strong"), lambda labels: max(labels) + 1),
        "kcore": (simple.coreness, max),
        "triangles": (
            lambda: simple.transitivity_local_undirected(mode="zero"),
            lambda shares: round(sum(s * d * (d - 1) / 6 for s, d in zip(shares, simple.degree()))),
        ),
        "msf": (lambda: simple.spanning_tree(lengths, return_tree=False), lambda edges: sum(lengths[e] for e in edges)),
        "leiden": (lambda: simple.community_leiden("modularity", n_iterations=2), lambda found: simple.modularity(found.membership)),
        "betweenness": (graph.betweenness, max),
    }
    results = {}
    for name in programs:
        call, answer = calls[name]
        seconds, answers = [], []
        for _ in range(3):
            start = time.perf_counter()
            result = call()
            seconds.append(time.perf_counter() - start)
            answers.append(answer(result))
        results[name] = {"Seconds": statistics.median(seconds), "Answer": statistics.mean(answers)}
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    # Python's generator would slow igraph down with a call for each random number.
    igraph.set_random_number_generator(None)
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3] == "true", sys.argv[4:])

"""Halving every part of a graph at once, along light cuts.

The method is known as inertial flow, here with distances in the graph in place of coordinates. The
vertices of a part are lined up along an axis. Those at the two ends become sources and sinks, and a maximum flow
finds the lightest cut between them. Several axes are tried, and each part keeps its best cut.

In a large graph the trials are made on clusters of vertices. One more flow, through the clusters beside the best cut,
then finds its course among the vertices themselves.
"""

from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tubescf.arrays import Flags, Floats, Ints

_LANDMARKS = 6  # each pair of them gives an axis
_END_SHARE = 0.3  # of a part's vertices, which are tied to each end of an axis
_CLUSTERS = 2.0  # of a part, over the root of its number of vertices
_FEW = 4000  # clusters in all, which cost so little that there are never fewer
_SOURCE = 0
_SINK = 1


def bisect(graph: sparse.csr_array, weights: Floats, borders: Floats, part: Ints) -> Flags:
    """Which vertices fall in the second half of their part. Neither half is empty.

    `graph` is symmetric, with whole-number weights and no edge between two parts. `part` numbers the parts from
    zero, and each has at least two vertices. `weights` are the vertices' own, and `borders` are those of their
    edges that earlier cuts took.
    """
    if len(part) <= _FEW:
        return _best_trial(graph, weights, borders, part)[0]
    cluster = _clusters(graph, part)
    edges = graph.tocoo()
    tails, heads = cluster[edges.row], cluster[edges.col]
    between = tails != heads
    part_of_cluster = np.empty(cluster.max() + 1, np.int64)
    part_of_cluster[cluster] = part
    coarse = sparse.csr_array((edges.data[between], (tails[between], heads[between])), (len(part_of_cluster),) * 2)
    own_weights, own_borders = (np.bincount(cluster, values).astype(float) for values in (weights, borders))
    in_second, at_end = _best_trial(coarse, own_weights, own_borders, part_of_cluster)
    beside_cut = np.where(in_second, coarse @ ~in_second, coarse @ in_second) > 0
    stays = at_end | ~beside_cut
    candidates = _minimum_cuts(edges, (stays & ~in_second)[None, cluster], (stays & in_second)[None, cluster])
    best = _costs(graph, weights, borders, part, candidates).argmin(0)
    return candidates[best[part], np.arange(len(part))]


def _clusters(graph: sparse.csr_array, part: Ints) -> Ints:
    """Each vertex joins the nearest of some random ones of its part. Pieces that have none join each other."""
    sizes = np.bincount(part)
    lots = _places_along(np.random.default_rng(0).random(len(part)), part)
    seeds = np.flatnonzero(lots <= np.maximum(_CLUSTERS / np.sqrt(sizes[part]), _FEW / len(part)))
    lengths = sparse.csr_array((1 / graph.data, graph.indices, graph.indptr), graph.shape)  # heavy edges stay inside
    nearest = csgraph.dijkstra(lengths, indices=seeds, min_only=True, return_predecessors=True)[2]
    return np.unique(np.where(nearest < 0, len(part) + part, nearest), return_inverse=True)[1].astype(np.int32)


def _best_trial(graph: sparse.csr_array, weights: Floats, borders: Floats, part: Ints) -> tuple[Flags, Flags]:
    """Which vertices fall in the second half, and which were tied to an end of the axis."""
    distances = _landmark_distances(graph, part)
    places = np.array([_places_along(first - second, part) for first, second in combinations(distances, 2)])
    sources = places <= _END_SHARE
    sinks = places >= 1 - _END_SHARE
    candidates = _minimum_cuts(graph.tocoo(), sources, sinks)
    best = _costs(graph, weights, borders, part, candidates).argmin(0)[part]
    every = np.arange(len(part))
    return candidates[best, every], (sources | sinks)[best % len(places), every]


def _landmark_distances(graph: sparse.csr_array, part: Ints) -> list[Floats]:
    """Steps to each vertex from landmarks of its part, each of which is as far as can be from those before."""
    last_of_part = np.cumsum(np.bincount(part)) - 1

    def from_furthest(distance: Floats) -> Floats:
        landmarks = np.lexsort((distance, part))[last_of_part]
        steps = csgraph.dijkstra(graph, indices=landmarks, unweighted=True, min_only=True)
        return np.minimum(steps, len(part))  # a part may be in pieces

    from_anywhere = from_furthest(np.zeros(len(part)))
    distances = [from_furthest(from_anywhere)]
    while len(distances) < _LANDMARKS:
        distances.append(from_furthest(np.min(distances, 0)))
    return distances


def _places_along(axis: Floats, part: Ints) -> Floats:
    """The vertices of each part spread evenly from 0 to 1, in the order of `axis`."""
    sizes = np.bincount(part)
    starts = np.cumsum(sizes) - sizes
    rank = np.argsort(np.lexsort((axis, part)))
    return (rank - starts[part]) / (sizes[part] - 1)


def _minimum_cuts(graph: sparse.coo_array, sources: Flags, sinks: Flags) -> Flags:
    """The sinks' side (2 * trials, vertices) of the minimum cuts nearest to the sources, and nearest to the sinks.

    `sources` and `sinks` are (trials, vertices). One flow serves all the trials, each in its own copy of the graph.
    """
    free = ~(sources | sinks)
    size = 2 + np.count_nonzero(free)
    number = np.where(sources, _SOURCE, _SINK).astype(np.int32)
    number[free] = np.arange(2, size)
    tails = number[:, graph.row].ravel()
    heads = number[:, graph.col].ravel()
    capacities = np.tile(graph.data.astype(np.int32), len(sources))
    kept = tails != heads
    network = sparse.csr_array((capacities[kept], (tails[kept], heads[kept])), (size, size))
    unsaturated = network - csgraph.maximum_flow(network, _SOURCE, _SINK).flow > 0
    with_sources = _reached(unsaturated, _SOURCE)
    with_sinks = _reached(unsaturated.T, _SINK)
    return np.concatenate([~with_sources[number], with_sinks[number]])


def _reached(graph: sparse.sparray, start: int) -> Flags:
    reached = np.zeros(graph.shape[0], bool)
    reached[csgraph.breadth_first_order(graph, start, return_predecessors=False)] = True
    return reached


def _costs(graph: sparse.csr_array, weights: Floats, borders: Floats, part: Ints, candidates: Flags) -> Floats:
    """(candidates, parts): how much a cut adds to the borders of the halves, and more if they are of unequal weight.

    Dense work grows faster than a border does, so the two borders are averaged by their squares.
    """
    sum_by_part = sparse.csr_array((np.ones(len(part)), (np.arange(len(part)), part)))
    cut = (candidates @ graph * ~candidates) @ sum_by_part
    first_border = cut + (~candidates * borders) @ sum_by_part
    second_border = cut + (candidates * borders) @ sum_by_part
    growth = np.sqrt((first_border**2 + second_border**2) / 2) - borders @ sum_by_part / 2
    share = (candidates * weights) @ sum_by_part / (weights @ sum_by_part)
    return growth / np.sqrt(share * (1 - share))

"""The order of the cards in a deck."""

from collections.abc import Iterable
from itertools import chain


def mesh_nodes_last(lines: Iterable[str]) -> Iterable[str]:
    """The same deck, with the *NODE cards of spare nodes moved ahead of the first one, which has the mesh's.

    Abaqus and CalculiX take them in any order. meshio keeps only the last.
    """
    cards: list[list[str]] = []
    for line in lines:
        if line.startswith("*"):
            cards.append([])
        cards[-1].append(line)
    mesh_nodes, *spare_nodes = (n for n, card in enumerate(cards) if card[0].partition(",")[0] == "*NODE")
    for n in spare_nodes:
        cards.insert(mesh_nodes, cards.pop(n))
        mesh_nodes += 1
    return chain.from_iterable(cards)

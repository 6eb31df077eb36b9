"""Seeded models that are feasible on paper, with their data computed in doubles."""

import numpy as np


def transport(seed, shortfall=0.0):
    """Supplies and demands were each divided by their sum."""
    noise = np.random.default_rng(seed)
    plants, markets = noise.integers(3, 12, 2)
    supply, demand = noise.random(plants), noise.random(markets)
    matrix = np.vstack(
        [np.kron(np.eye(plants), np.ones(markets)), np.kron(np.ones(plants), np.eye(markets))]
    )
    sides = np.concatenate([supply / supply.sum() * (1 - shortfall), demand / demand.sum()])
    return {"c": noise.random(plants * markets), "A_eq": matrix, "b_eq": sides}


def probability(seed, shortfall=0.0):
    """The stationary distribution of a Markov chain. Here the rounding is in the matrix."""
    noise = np.random.default_rng(seed)
    states = noise.integers(3, 12)
    chain = noise.random((states, states))
    chain *= (1 - shortfall) / chain.sum(axis=1, keepdims=True)
    matrix = np.vstack([chain.T - np.eye(states), np.ones(states)])
    return {"c": noise.random(states), "A_eq": matrix, "b_eq": np.eye(states + 1)[-1]}


def flow(seed, shortfall=0.0, scale=1.0):
    """A ring with chords, whose nodes' supplies had their mean taken off."""
    noise = np.random.default_rng(seed)
    nodes = noise.integers(5, 30)
    arcs = [(node, (node + 1) % nodes) for node in range(nodes)]
    arcs += [noise.choice(nodes, 2, replace=False) for _ in range(2 * nodes)]
    matrix = np.zeros((nodes, len(arcs)))
    for arc, (tail, head) in enumerate(arcs):
        matrix[tail, arc], matrix[head, arc] = 1, -1
    supply = noise.random(nodes) * scale
    sides = supply - supply.mean() * (1 - shortfall)
    return {"c": noise.random(len(arcs)), "A_eq": matrix, "b_eq": sides}


FAMILIES = [transport, probability, flow]


def with_seventeen_digits(mps):
    """The text of one of our MPS files, with each number printed as C prints a double."""
    section, lines = "", []
    for line in mps.splitlines():
        words = line.split()
        if not line.startswith(" "):
            section = words[0]
        elif section in ("COLUMNS", "RHS", "RANGES", "BOUNDS"):
            for place in range(3 if section == "BOUNDS" else 2, len(words), 2):
                words[place] = f"{float(words[place]):.17g}"
            line = " " + " ".join(words)
        lines.append(line + "\n")
    return "".join(lines)

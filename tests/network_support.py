"""Generated networks, and brute force to check them by."""

import itertools

import numpy as np

import bayesver


def random_nodes(rng, count, fuzzy=0.0, most_states=3, most_parents=2, zeros=0.0):
    """`fuzzy` is the chance that a row is made of triangles, and `zeros` that an entry is zero."""
    nodes = []
    for index in range(count):
        parents = [nodes[at] for at in rng.permutation(index)[: rng.integers(most_parents + 1)]]
        size = int(rng.integers(2, most_states + 1))

        def table(depth, parents=parents, size=size):
            if depth < len(parents):
                return [table(depth + 1) for _ in parents[depth]["states"]]
            row = rng.dirichlet(np.ones(size)) * (rng.random(size) >= zeros)
            row = row / row.sum() if row.any() else np.eye(size)[0]
            if rng.random() >= fuzzy:
                return row.tolist()
            return [[max(p - rng.uniform(0, 0.15), 0), p, min(p + rng.uniform(0, 0.15), 1)] for p in row]

        names = [parent["name"] for parent in parents]
        nodes.append(
            {"name": f"n{index}", "states": list("abcdef"[:size]), "parents": names, "probabilities": table(0)}
        )
    return nodes


def random_network(rng, count, **options):
    return bayesver.Network(nodes=random_nodes(rng, count, **options))


def random_question(rng, network, most=3):
    question = {"given": {}, "do": {}, "likelihood": {}}
    for name in map(str, rng.permutation(list(network.states))[: rng.integers(most + 1)]):
        kind, states = rng.choice(["given", "given", "do", "likelihood"]), network.states[name]
        question[kind][name] = (
            rng.uniform(0.1, 1, len(states)).tolist() if kind == "likelihood" else str(rng.choice(states))
        )
    return question


def enumerate_posteriors(network, tables, given=(), do=(), likelihood=()):
    """Every node's posterior from the whole joint distribution, or None if the evidence is impossible."""
    nodes = network.model.nodes
    totals = {name: np.zeros(len(node.states)) for name, node in nodes.items()}
    for choice in itertools.product(*(range(len(node.states)) for node in nodes.values())):
        at, weight = dict(zip(nodes, choice, strict=True)), 1.0
        for name, node in nodes.items():
            if name in given or name in do:
                weight *= node.states[at[name]] == (given if name in given else do)[name]
            if name not in do and not (name in given and not node.parents):
                weight *= tables[name][tuple(at[each] for each in (*node.parents, name))]
            if name in likelihood:
                weight *= likelihood[name][at[name]]
        for name in nodes:
            totals[name][at[name]] += weight
    return {name: total / total.sum() for name, total in totals.items()} if totals[name].any() else None


DNET = r"""// ~->[DNET-1]->~
bnet Lawn {
visual V1 { nodefont = font {shape= "Arial"; size= 9;}; NodeSet Node {Color = 0xc0c0c0;}; };
define node Answer { kind = NATURE; discrete = TRUE; states = (yes, no); };
node sky { states = (clear, rain); parents = (); probs = (0.8); evidence = rain;
    title = "The sky,\n\
        at dawn"; visual V1 { center = (10, 20); link 1 { path = ((1, 2), (3, 4)); }; }; };
node hose { discrete = FALSE; levels = (0, 1, INFINITY); parents = (); probs = (0.6, 0.4); value = 1; };
node lawn { states = (dry, damp, wet); inputs = (, ); parents = (sky, hose); likelihood = (1, 0.5, 0);
    probs = (((0.9, 0.1, 0),  // clear; off
              (0, 0.3, 0.7)), /* rain */ ((0, 0.3, 0.7), (0, 0.3, 0.7)));
};
node mow (Answer) { parents = (lawn); functable = (yes, #1, no); };
node TITLE1 { kind = CONSTANT; title = "A note"; };
};
"""


def _unbbayes_node(name, parents, values):
    listed = "".join(f'<x:parent index="{at}" name="{parent}"/>' for at, parent in enumerate(parents))
    table = "".join(
        f'<x:dependentParentIndex index="{at}">{each}</x:dependentParentIndex>' for at, each in enumerate(values)
    )
    states = '<x:state name="y"/><x:state name="n"/>'
    content = f'<x:owner name="{name}"/><x:parents>{listed}</x:parents><x:CPT>{table}</x:CPT>'
    return (
        f'<x:variable name="{name}" type="DiscreteProbabilistic" xPos="1" yPos="2">{states}</x:variable>',
        f"<x:conditionalDistribution>{content}</x:conditionalDistribution>",
    )


_NODES = _unbbayes_node("a", "", [0.9, 0.1]), _unbbayes_node("b", "", [0.2, 0.8]), _unbbayes_node("c", "ab", "10011001")
UNBBAYES = """<x:XMLBIF version="0.6" xmlns:x="urn:x"><x:network><x:variables>{}</x:variables>
<x:conditionalDistributionSet>{}</x:conditionalDistributionSet></x:network></x:XMLBIF>""".format(
    *map("".join, zip(*_NODES, strict=True))
)
"""Its c copies a."""

"""Models of a ground program. A rule is a head, its positive atoms and its negated atoms."""

from itertools import combinations


def least_model(rules, assumed):
    """What follows if a negated atom holds just when it is not among the `assumed`."""
    waiting = [(head, needs) for head, needs, negated in rules if assumed.isdisjoint(negated)]
    model = set()
    while new := {head for head, needs in waiting if model.issuperset(needs)}:
        model |= new
        waiting = [rule for rule in waiting if rule[0] not in model]
    return model


def well_founded(rules):
    """The true atoms, and those that are true or undefined: the alternating fixpoint."""
    true = set()
    while True:
        possible = least_model(rules, true)
        more = least_model(rules, possible)
        if more == true:
            return true, possible
        true = more


def choices(rules):
    """The negated atoms that the well-founded model leaves open."""
    true, possible = well_founded(rules)
    return {atom for _, _, negated in rules for atom in negated} & (possible - true)


def stable_models(rules):
    """Tries every set of the open atoms: each stable model agrees with the well-founded one."""
    true, _ = well_founded(rules)
    open_atoms = choices(rules)
    for size in range(len(open_atoms) + 1):
        for guess in combinations(open_atoms, size):
            model = least_model(rules, true.union(guess))
            if model & open_atoms == set(guess):
                yield model

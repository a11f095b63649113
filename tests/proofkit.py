"""Look at proofs."""


def steps(proofs):
    waiting = list(proofs)
    for step in waiting:
        yield step
        waiting += step.premises


def outline(proof):
    """A step as its claim, its kind, its line if it has one, and its premises."""
    line = [int(proof.place.rpartition(":")[2])] if proof.place else []
    return (proof.claim, proof.kind, *line, *map(outline, proof.premises))

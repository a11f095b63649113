"""Universities in the shape of the Lehigh benchmark (Guo, Pan and Heflin), as N-Triples.

The ontology and the 14 queries are the benchmark's own, and are not part of this project.
"""

import random
from collections.abc import Iterator
from itertools import count

UB = "http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

# Each rank's numbers in a department, and the numbers of its publications.
FACULTY = {
    "FullProfessor": ((7, 10), (15, 20)),
    "AssociateProfessor": ((10, 14), (10, 18)),
    "AssistantProfessor": ((8, 11), (5, 10)),
    "Lecturer": ((5, 7), (0, 5)),
}


def universities(triples: int) -> Iterator[str]:
    """Whole departments, until there are at least that many triples."""
    chance = random.Random(0)
    for number in count():
        university = _university(number)
        lines = list(_describe(university, "University", name=f'"University{number}"'))
        for department in range(chance.randint(15, 25)):
            lines += _department(f"Department{department}.University{number}", university, chance)
            yield from lines
            if (triples := triples - len(lines)) <= 0:
                return
            lines = []


def _university(number: int) -> str:
    return f"<http://www.University{number}.edu>"


def _describe(subject: str, kind: str = "", **values: str | list[str]) -> Iterator[str]:
    if kind:
        yield f"{subject} {TYPE} <{UB}{kind}> .\n"
    for name, given in values.items():
        for value in [given] if isinstance(given, str) else given:
            yield f"{subject} <{UB}{name}> {value} .\n"


def _department(host: str, university: str, chance: random.Random) -> Iterator[str]:
    department = f"<http://www.{host}.edu>"

    def iri(name: str) -> str:
        return f"<http://www.{host}.edu/{name}>"

    def person(kind: str, number: int, **more: str | list[str]) -> Iterator[str]:
        name = f"{kind}{number}"
        contact = {"emailAddress": f'"{name}@{host}.edu"', "telephone": '"xxx-xxx-xxxx"'}
        return _describe(iri(name), kind, name=f'"{name}"', **contact, **more)

    def degree() -> str:
        return _university(chance.randrange(1000))

    yield from _describe(department, "Department", name=f'"{host}"', subOrganizationOf=university)
    courses: dict[str, list[str]] = {"Course": [], "GraduateCourse": []}
    professors, staff = [], 0
    for rank, (numbers, papers) in FACULTY.items():
        for number in range(chance.randint(*numbers)):
            me, taught, staff = iri(f"{rank}{number}"), [], staff + 1
            for kind, known in courses.items():
                for _ in range(chance.randint(1, 2)):
                    yield from _describe(
                        iri(f"{kind}{len(known)}"), kind, name=f'"{kind}{len(known)}"'
                    )
                    known.append(iri(f"{kind}{len(known)}"))
                    taught.append(known[-1])
            degrees = {
                f"{each}DegreeFrom": degree() for each in ("undergraduate", "masters", "doctoral")
            }
            yield from person(rank, number, worksFor=department, teacherOf=taught, **degrees)
            professors += [me] * (rank != "Lecturer")
            for n in range(chance.randint(*papers)):
                paper = iri(f"{rank}{number}/Publication{n}")
                yield from _describe(
                    paper, "Publication", name=f'"Publication{n}"', publicationAuthor=me
                )
    yield from _describe(professors[0], headOf=department)
    for number in range(staff * chance.randint(8, 14)):
        taken = chance.sample(courses["Course"], chance.randint(2, 4))
        advisor = [chance.choice(professors)] * (chance.random() < 0.2)
        yield from person(
            "UndergraduateStudent", number, memberOf=department, takesCourse=taken, advisor=advisor
        )
    for number in range(staff * chance.randint(3, 4)):
        taken = chance.sample(courses["GraduateCourse"], chance.randint(1, 3))
        more = {"advisor": chance.choice(professors), "undergraduateDegreeFrom": degree()}
        yield from person("GraduateStudent", number, memberOf=department, takesCourse=taken, **more)
        if chance.random() < 0.25:
            assists = chance.choice(courses["Course"])
            me = iri(f"GraduateStudent{number}")
            yield from _describe(me, "TeachingAssistant", teachingAssistantOf=assists)
    for number in range(chance.randint(10, 20)):
        yield from _describe(
            iri(f"ResearchGroup{number}"), "ResearchGroup", subOrganizationOf=department
        )

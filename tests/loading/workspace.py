"""A program with its loader, for tests that write files in the working folder."""

from pathlib import Path

from corepl.console import Console
from corepl.loading import Loader
from corepl.loading.saving import program_text
from corepl.program.database import Program
from corepl.program.kinds import kind_of
from corepl.query import prove
from corepl.settings import Settings
from tests.support import answers


class Workspace(Console):
    def __init__(self):
        self.program = Program()
        self.settings = Settings()
        self.output = ""
        self.said = []
        self.loader = Loader(self.program, self.run, lambda diagnostic: self.said.append(str(diagnostic)))

    def run(self, goal):
        return prove(self.program, goal, self.settings, self)

    def write(self, text):
        self.output += text

    def put(self, name, content):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    def load(self, content, name="a.pl", **options):
        self.put(name, content)
        return self.loader.consult(name, **options)

    def ask(self, goal, limit=20):
        return answers(self.program, goal, limit)

    def values(self, name):
        """The arguments for which a predicate of arity 1 holds."""
        return [answer.removeprefix("X = ") for answer in self.ask(f"{name}(X)")]

    def kinds(self):
        return {p.key: kind_of(self.program, p.key).name for p in self.program.predicates()}

    def text(self, sources=None):
        return program_text(self.program, sources)

    def said_just(self, *parts):
        """Whether there was one diagnostic for each of these, which contains it."""
        return len(self.said) == len(parts) and all(map(str.__contains__, self.said, parts))

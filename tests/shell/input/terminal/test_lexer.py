import tomllib
from importlib.metadata import EntryPoint

from pygments.token import Token

from tests.shell.driver import ROOT


def test_the_lexer_that_is_registered_with_pygments():
    points = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    lexer = EntryPoint("corepl", points["pygments.lexers"]["corepl"], "pygments.lexers").load()()
    tokens = list(lexer.get_tokens(":observe 3 from(0, X)"))
    assert lexer.aliases == ["corepl"]
    assert {(Token.Keyword, ":observe"), (Token.Name.Variable, "X")} <= set(tokens)

from corepl.proofs.verdicts import BEST_FIRST
from corepl.settings import MODES
from corepl.shell.commands import COMMANDS, topics
from corepl.shell.commands.help import topic_names
from corepl.shell.output.text import columns
from tests.shell.driver import corepl, piped


def test_help_covers_every_command_mode_and_verdict():
    assert list(topics.MODES) == list(MODES) and list(topics.VERDICTS) == list(BEST_FIRST)
    run = corepl(
        stdin="".join(f":help {topic}\n" for topic in ["", *topic_names(), "append/3", "=..", ":mode"])
    )
    assert run.err == "" and max(map(columns, run.out.splitlines())) <= 80
    assert all(run.out.count(each.usage) >= 2 for each in COMMANDS.values())
    assert "did you mean append?" in piped(":help apend\n")


def test_help_says_once_what_several_arities_share():
    text = piped(":help call\n")
    assert text.count("built in") < 3 and "call/1" in text and "call/8" in text

"""The prompt: Enter runs finished text or points at its error, and a toolbar keeps the state in view."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TYPE_CHECKING

from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.completion import Completion
from prompt_toolkit.document import Document
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, has_focus, is_done
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.input.typeahead import get_typeahead
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout.processors import (
    AfterInput,
    ConditionalProcessor,
    HighlightMatchingBracketProcessor,
    Processor,
    TabsProcessor,
)
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style
from prompt_toolkit.validation import ValidationError, Validator

from ....settings import MODES
from ...commands.settings import toggle_occurs
from ...output.text import Span, fill
from ...views.reports import standing
from ..entries import is_finished, split_entries, why_unfinished
from ..intents import syntax_error
from ..keyboard import CLAUSE_PROMPT, MORE_PROMPT, QUERY_PROMPT, Keyboard
from ..menus import PAGE_MENU, Menu
from .completion import ShellCompleter
from .echo import echo
from .history import ForgivingHistory
from .lexer import STYLES, CoreplLexer
from .pager import wait_for_key
from .toolbar import state

if TYPE_CHECKING:
    from ...toplevel import Shell

_MENU_ROWS = 5


class _SyntaxCheck(Validator):
    """prompt_toolkit gives a message one row, so the rest of a long one is kept for the toolbar."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self.overflow: list[str] = []

    def validate(self, document: Document) -> None:
        if error := syntax_error(split_entries(document.text), self._shell.session):
            message, *self.overflow = fill(f"syntax error: {error[1]}", self._shell.display.width)
            raise ValidationError(error[0], message)


class TerminalKeyboard(Keyboard):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.display, interactive=True)
        self._shell = shell
        self._style = Style.from_dict(STYLES)
        self._standing: Span = ("", "")
        self._prompt = QUERY_PROMPT
        self._draft = ""  # what was being typed when a function key ran a command
        self._check = _SyntaxCheck(shell)
        editing = has_focus(DEFAULT_BUFFER) & ~is_done
        processors: list[Processor] = [
            HighlightMatchingBracketProcessor("()[]{}"),
            AfterInput(self._reminder),
        ]
        self._editor: PromptSession[str] = PromptSession(
            multiline=True,
            prompt_continuation=lambda width, line, wraps: " " * width if wraps else MORE_PROMPT,
            lexer=PygmentsLexer(CoreplLexer),
            style=self._style,
            include_default_pygments_style=False,
            input_processors=[
                *(ConditionalProcessor(processor, editing) for processor in processors),
                TabsProcessor(char1=" ", char2=" "),
            ],
            completer=ShellCompleter(shell),
            reserve_space_for_menu=_MENU_ROWS,
            validator=self._check,
            validate_while_typing=False,
            history=ForgivingHistory(),
            auto_suggest=AutoSuggestFromHistory(),
            bottom_toolbar=self._toolbar,
            key_bindings=self._bindings(),
            enable_suspend=True,
        )
        self._editor.app.renderer.cpr_not_supported_callback = None  # the toolbar stays away, in silence

    @contextmanager
    def attached(self) -> Iterator[Keyboard]:
        self.screen.reading = self._program_reads
        self.screen.turn_page = self._turn_page
        self._shell.display.has_function_keys = True
        with echo(False):
            yield self

    def released(self) -> AbstractContextManager[object]:
        return echo(True)

    @contextmanager
    def _program_reads(self) -> Iterator[None]:
        with self._shell.clock.paused(), self.released():
            if not self.screen.mid_line:
                self.screen.write(CLAUSE_PROMPT)
            yield

    def _turn_page(self) -> str:
        with self._shell.clock.paused():
            return self.choose(PAGE_MENU)

    def choose(self, menu: Menu) -> str:
        self.screen.finish_line()
        return wait_for_key(menu, self.screen.width, self._style)

    def _read(self, prompt: str, start: str) -> str | None:
        self._prompt = prompt
        self._update_standing()
        self.screen.finish_line()
        draft, self._draft = start or self._draft, ""
        while True:
            try:
                return self._editor.prompt([("class:prompt", prompt)], default=draft, pre_run=_history_first)
            except EOFError:
                return None
            except KeyboardInterrupt:
                if prompt != QUERY_PROMPT and not self._editor.default_buffer.text:
                    return None
                draft = ""

    def _update_standing(self) -> None:
        """A query can change the program too, so this comes before each prompt. Usually it is cached.

        Whatever stops the check must not keep the prompt away; ``:productivity`` would report it.
        """
        session = self._shell.session
        self._standing = ("", "not checked")
        with suppress(Exception, KeyboardInterrupt), self._shell.clock.running(session.settings):
            self._standing = standing(session.report(full=False).predicates)

    def _toolbar(self) -> StyleAndTextTuples:
        overflow = self._check.overflow if self._editor.default_buffer.validation_error else []
        toolbar: StyleAndTextTuples = [
            ("class:validation-toolbar noreverse", row.ljust(self.screen.width) + "\n") for row in overflow
        ]
        shell = self._shell
        return toolbar + state(
            shell.session.settings, shell.queries.tracing, self._standing, self.screen.width
        )

    def _reminder(self) -> StyleAndTextTuples:
        """After Enter on unfinished text, say why nothing ran."""
        document = self._editor.default_buffer.document
        if document.line_count > 1 and not document.lines[-1].strip() and not is_finished(document.text):
            return [("class:hint", f"  % {why_unfinished(document.text)}")]
        return []

    def _bindings(self) -> KeyBindings:
        bindings = KeyBindings()
        shell = self._shell
        editing = has_focus(DEFAULT_BUFFER)

        @bindings.add("enter", filter=editing)
        def _(event: KeyPressEvent) -> None:
            _on_enter(event.current_buffer)

        @bindings.add("escape", "enter", filter=editing)
        def _(event: KeyPressEvent) -> None:
            event.current_buffer.newline()

        @bindings.add("tab", filter=Condition(lambda: _sole_completion(get_app().current_buffer) is not None))
        def _(event: KeyPressEvent) -> None:
            """Take the only choice, so that another Tab goes on into a folder."""
            if completion := _sole_completion(event.current_buffer):
                event.current_buffer.apply_completion(completion)

        @bindings.add("f2")
        def _(event: KeyPressEvent) -> None:
            modes = list(MODES)
            shell.session.set(mode=modes[(modes.index(shell.session.settings.mode) + 1) % len(modes)])

        @bindings.add("f3")
        def _(event: KeyPressEvent) -> None:
            toggle_occurs(shell)

        @bindings.add("f1", filter=editing)
        @bindings.add("f4", filter=editing)
        def _(event: KeyPressEvent) -> None:
            if self._prompt == QUERY_PROMPT:
                command = ":help" if event.key_sequence[0].key == "f1" else ":whole"
                self._draft = event.current_buffer.text
                event.current_buffer.document = Document(command)
                event.app.exit(result=command)

        return bindings


def _history_first() -> None:
    """Hold back the keys that were typed ahead until the history is there, or Up would find it empty."""
    app = get_app()
    keys = get_typeahead(app.input)

    async def press() -> None:
        app.key_processor.feed_multiple(keys)
        app.key_processor.process_keys()

    app.current_buffer.load_history_if_not_yet_loaded()
    app.create_background_task(press())


def _sole_completion(buffer: Buffer) -> Completion | None:
    offers = buffer.complete_state.completions if buffer.complete_state else []
    return offers[0] if len(offers) == 1 else None


def _on_enter(buffer: Buffer) -> None:
    chosen = buffer.complete_state and buffer.complete_state.current_completion
    buffer.complete_state = None
    finished = is_finished(buffer.text)
    if chosen and (not finished or chosen.text.endswith(("/", "("))):
        return
    if finished:
        buffer.validate_and_handle()
    else:
        if not buffer.document.current_line_after_cursor.strip(")]} "):
            buffer.cursor_position += buffer.document.get_end_of_line_position()
        buffer.newline()

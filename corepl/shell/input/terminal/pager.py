"""Waits for one key, under a hint that goes away afterwards.

Keys that are not meant for it, such as the next query typed ahead, are left for the prompt.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from prompt_toolkit.application import Application
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import FormattedTextControl, Layout, Window
from prompt_toolkit.styles import BaseStyle

from ..menus import Menu

_ALIASES: Sequence[tuple[str, str]] = (
    (Keys.Tab, "\t"),
    (Keys.F4, "w"),
    *((key, "\r") for key in (Keys.ControlM, Keys.ControlJ, Keys.Down, Keys.PageDown)),
    *((key, "q") for key in (Keys.ControlC, Keys.ControlD, Keys.Escape, Keys.SIGINT)),
)
_STOPS = {Keys.ControlM, Keys.ControlJ, Keys.ControlC, Keys.ControlD, Keys.Escape, "."}


def wait_for_key(menu: Menu, width: int, style: BaseStyle) -> str:
    """The action of the key that is pressed, or ``stop``."""
    actions = {**menu.actions, **{name: menu.actions[key] for name, key in _ALIASES if key in menu.actions}}
    hint: StyleAndTextTuples = []
    for key, does in menu.hint(width):
        hint += [("", "   "), ("class:key", key), ("class:hint", f" {does}")]
    bindings = KeyBindings()

    @bindings.add(Keys.Any)
    @bindings.add(Keys.SIGINT)
    def _(event: KeyPressEvent) -> None:
        press = event.key_sequence[0]
        waiting = [press.key, *(later.key for later in event.key_processor.input_queue)]
        action = actions.get(press.key) if _only_keys(waiting, actions) else None
        event.app.exit(result=action or "stop")
        if action is None and press.key not in (*_STOPS, Keys.SIGINT):
            event.key_processor.feed(press, first=True)

    window = Window(FormattedTextControl(hint, show_cursor=False), dont_extend_height=True, wrap_lines=True)
    application: Application[str] = Application(
        Layout(window), style, key_bindings=bindings, erase_when_done=True
    )
    application.ttimeoutlen = 0.05
    try:
        return application.run()
    except EOFError:
        return "stop"


def _only_keys(waiting: Sequence[str], actions: Mapping[str, str]) -> bool:
    """Whether keys that came together are all actions, up to a stop. ``nat(X).`` does not mean next."""
    for key in waiting:
        if key not in actions and key != Keys.CPRResponse:
            return key in _STOPS or key == ":"
    return True

"""Commands that load, edit and save files."""

from __future__ import annotations

import os
from itertools import count
from typing import TYPE_CHECKING

from ...errors import UsageError
from ...loading.files import SAMPLES, locate, samples_folder, shown
from ...program.clause import TYPED
from ..editor import run_editor
from ..input.file_names import one_path, paths_in, take_flags
from ..output.text import listed, plural, some
from .predicates import chosen_predicates, name_and_arity
from .registry import command

if TYPE_CHECKING:
    from ..toplevel import Shell


@command(
    ":load FILE...",
    "consult files; also [file]. and consult(file).",
    "The .pl may be left out. Loading a file again replaces its clauses and no others. A bad clause is "
    "reported, and the rest still loads.",
    "file",
)
def load(shell: Shell, argument: str) -> None:
    shell.changes.load(paths_in(argument))


@command(":reload", "load every file again", "Typed clauses stay. make. loads only the files that changed.")
def reload(shell: Shell, _: str) -> None:
    if not shell.session.files:
        raise UsageError("no file is loaded; :load FILE loads one")
    shell.changes.load(shell.session.files)


@command(
    ":edit [FILE|NAME/ARITY]",
    "edit a file or a predicate, then load it",
    "Alone, it opens the last file loaded. The editor is the one in VISUAL or EDITOR. A sample is first "
    "copied to the working folder.",
    "source",
)
def edit(shell: Shell, argument: str) -> None:
    if not argument and not shell.session.files:
        raise UsageError("no file is loaded; :edit FILE opens one, new or old")
    edit_file(shell, *(_to_edit(shell, argument) if argument else (shell.session.files[-1], None)))


def edit_file(shell: Shell, path: str, line: int | None = None) -> None:
    if sample := _installed(path):
        path = _take_copy(shell, sample)
    with shell.clock.paused(), shell.keyboard.released():
        run_editor(path, line)
    if not os.path.exists(path):
        shell.display.say(f"{path} was not saved, so nothing was loaded")
    elif line and path not in shell.session.files:  # it is included in another
        shell.changes.load(shell.session.changed_files())
    else:
        shell.changes.load([path])


def _installed(path: str) -> str | None:
    """The sample that a path means, unless the samples are in the working folder, as in a checkout."""
    found, folder = locate(path), os.path.realpath(samples_folder())
    return found if found and os.path.dirname(found) == folder != os.path.realpath(SAMPLES) else None


def _is_in_own_folder(path: str) -> bool:
    """Whether it names a file in a folder of the user's that is called like that of the samples."""
    folder = os.path.dirname(os.path.normpath(path))
    return folder == SAMPLES and os.path.isdir(folder) and not os.path.samefile(folder, samples_folder())


def _take_copy(shell: Shell, sample: str) -> str:
    """The shell's one copy of a sample. If the sample is loaded, the copy takes its place."""
    copy = shell.sample_copies.get(sample)
    if not (copy and os.path.isfile(copy)):
        copy = shell.sample_copies[sample] = _new_copy(sample)
    shell.display.say(f"{os.path.basename(sample)} is an installed sample, so you edit a copy: {copy}")
    if sample in shell.session.files:
        shell.queries.drop_search()
        shell.session.unload(sample)
        shell.session.consult(copy, strict=False)
    return copy


def _new_copy(sample: str) -> str:
    """In the working folder, under a name that is free."""
    name = os.path.basename(sample)
    names = (name.replace(".pl", f"_{number}.pl") if number > 1 else name for number in count(1))
    copy = next(each for each in names if not os.path.lexists(each))
    try:
        with open(sample, "rb") as original, open(copy, "xb") as file:
            file.write(original.read())
    except OSError as error:
        why = (error.strerror or str(error)).lower()
        raise UsageError(f"cannot copy the sample {name} here: {why}; cd(Folder). goes elsewhere") from None
    return os.path.realpath(copy)


def _to_edit(shell: Shell, argument: str) -> tuple[str, int | None]:
    """A file that exists, else a predicate's file and line, else a new file."""
    path = one_path(argument)
    if found := locate(path):
        return found, None
    name, arity = name_and_arity(shell, argument)
    if arity is None and all(info.name != name for info in shell.session.predicates()):
        return program_path(shell, path), None
    if arity is not None and argument[-1] not in ")0123456789":  # dir/new also reads as a term
        return program_path(shell, path), None
    info = chosen_predicates(shell, argument)[0]
    place = shell.session.place(info.name, info.arity)
    if place is None or place.file == TYPED:
        raise UsageError(f"{info} is in no file; :save --typed FILE writes it to one")
    return place.file, place.line


def program_path(shell: Shell, name: str) -> str:
    """The file to write, such that ``:load`` of the same name reads it."""
    found = None if _installed(name) and _is_in_own_folder(name) else locate(name)
    if found and found in shell.session.files:
        return name if os.path.realpath(name) == found else shown(found)
    is_no_file = not os.path.basename(name) or (os.path.exists(name) and not os.path.isfile(name))
    return name if os.path.splitext(name)[1] or (is_no_file and not found) else name + ".pl"


@command(
    ":save FILE",
    "write out the program; --typed for only yours",
    "The file loads back to the same program: clauses, declarations and operators, but no comments. "
    ":save --typed FILE leaves out what came from files, and if FILE is loaded, adds to its text. Before it "
    "overwrites, it says what would be lost and asks, unless --force is given; either way it keeps a backup.",
    "file",
)
def save(shell: Shell, argument: str) -> None:
    flags, name = take_flags(argument, "--force", "--typed")
    path, typed = program_path(shell, one_path(name)), "--typed" in flags
    if _installed(path) and not _is_in_own_folder(path):
        raise UsageError(f"{name} is an installed sample; save under another name, or :edit a copy of it")
    plan = shell.session.prepare_save(path, typed=typed)
    if plan.replaces:
        warning = f"{path} exists, and would lose {listed(plan.losses) or 'nothing'}"
        if "--force" not in flags and not may_overwrite(shell, warning, f":save --force {argument}"):
            return
    backup = plan.write(backup=True)
    shell.recovery.update()
    clauses = plural(plan.clauses, "clause")
    files = [] if typed else [os.path.basename(file) for file in shell.session.files]
    whole = f"saved {clauses} in {path}" + f", including those of {some(files)}" * bool(files)
    shell.display.say(f"added {clauses} to the end of {path}" if plan.adds else whole)
    if backup:
        lost = f", with {listed(plan.losses)}," if plan.losses and "--force" in flags else ""
        shell.display.say(f"the old file{lost} is kept as {backup}")


def may_overwrite(shell: Shell, warning: str, forcing: str) -> bool:
    if not shell.keyboard.interactive:
        raise UsageError(f"{warning}; {forcing} overwrites it, and keeps a backup")
    shell.display.say(f"{warning}; a backup would be kept")
    with shell.clock.paused():
        agreed = shell.keyboard.confirm("Overwrite it?")
    if not agreed:
        shell.display.say("not saved")
    return agreed


@command(
    ":recover",
    "bring back typed clauses that were left unsaved",
    "They are kept as you type them, so they outlast :reset, leaving and a kill. Each :recover goes one "
    "time further back, and says whose the clauses are. Those of a shell that still runs stay with it.",
)
def recover(shell: Shell, _: str) -> None:
    shell.recovery.recover()

"""Sort returned files among the students, by who handed each in and whose notebook it is.

A file counts for a student only if nothing says that it is another's. Notes and doubts are for the
lecturer alone, since they name other students and their files.
"""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from assignments import Refusal, writing
from assignments.downloads import File, read_all
from assignments.key import Entry, Key
from assignments.senders import Register, Sender, own_name

_VARIABLE = re.compile(r"\b(answer|verdict)_\d+\b")
_BLACKBOARD_RECEIPT = re.compile(r".+_attempt_\d{4}(-\d\d){5}\.txt")


@dataclass
class Return:
    """What came back for one student."""

    files: list[tuple[File, Sender]] = field(default_factory=list)  # every one, of any kind
    own: list[tuple[File, Sender]] = field(default_factory=list)  # their notebooks
    others: list[tuple[File, Entry]] = field(default_factory=list)  # handed in, and whose it is
    unread: list[File] = field(default_factory=list)
    held: bool = False  # a file that is not marked may be this student's work
    stranger: bool = False  # their notebook came from an account that may not be theirs
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def collect(returned: Sequence[Path], key: Key) -> tuple[list[Return], list[File]]:
    """A return for each entry of the key, and the files that are nobody's."""
    register = Register(key.entries)
    files = []
    for path in returned:
        found = [file for file in read_all(path) if not _is_the_systems(file)]
        if not found:
            raise Refusal(f"{path} holds no files. Put the returned notebooks in it.")
        files += [(file, register.sender(file.parts)) for file in found]
    returns = [Return() for _ in key.entries]
    strays = [(f, sender) for f, sender in files if not _place(f, sender, register, key, returns)]
    named = _has_names([sender for _, sender in files])
    for entry, work in zip(key.entries, returns, strict=True):
        _weigh_accounts(entry, work, named)
    return returns, _by_account(strays, returns)


def label(files: Sequence[File]) -> str:
    """A short name for the contents of these files. The letter keeps it text in a spreadsheet."""
    contents = sorted({file.digest or str(file) for file in files})
    return "w" + hashlib.sha256(repr(contents).encode()).hexdigest()[:8]


def _is_the_systems(file: File) -> bool:
    """Brightspace adds an index to a download, and Blackboard a receipt for each attempt."""
    return file.parts == ("index.html",) or bool(_BLACKBOARD_RECEIPT.fullmatch(file.parts[-1]))


def _has_names(senders: list[Sender]) -> bool:
    """An anonymous download calls everybody the same, such as "Participant"."""
    names = {sender.name for sender in senders if sender.name} - {"Participant"}
    accounts = {sender.account for sender in senders if sender.name}
    return (
        any(sender.students for sender in senders)
        or len(names) > 1
        or len(names) == len(accounts) == 1
    )


def _place(file: File, sender: Sender, register: Register, key: Key, returns: list[Return]) -> bool:
    """Put a file with the students whom it concerns, and say whether there are any."""
    entries = key.entries
    coded = {number for number, entry in enumerate(entries) if entry.code in file.codes}
    is_foreign = file.issued and not coded
    if key.shared:
        coded = register.with_id(file.typed_id)
    name = own_name(file.parts[-1])
    named = register.named_in(name)
    if len(Path(name).stem) < 3 and (coded or sender.students):  # "2.ipynb" may be a second try
        named = set()
    senders = sender.students if sender.account else named
    owners = coded or named or senders
    owners = owners & senders or owners
    concerned = senders or (owners if len(owners) == 1 else set())

    if file.cells is None or not (file.issued or coded or _VARIABLE.search(file.code)):
        for number in concerned:
            returns[number].unread.append(file)
    elif is_foreign or any(writing.is_another_paper(file, entries[number]) for number in coded):
        for number in concerned:
            returns[number].held = True
            returns[number].doubts.append(
                f"{file} was not issued with this key, and is not marked. Mark it with the folder "
                "that it was set from."
            )
    elif len(owners) != 1:
        return False
    elif not senders or owners <= senders:
        concerned = owners
        (owner,) = owners
        returns[owner].own.append((file, sender))
        also = ", ".join(str(entries[number].student) for number in sorted(coded - owners))
        if also and not key.shared:
            returns[owner].doubts.append(f"{file} also has the code of the notebook of {also}.")
        if key.shared and file.typed_id and not coded:
            returns[owner].doubts.append(
                f"{file} has the id {file.typed_id!r}, which is not on the class list. It is "
                "marked against the numbers of that id."
            )
    else:
        (owner,) = owners
        for number in senders:
            returns[number].others.append((file, entries[owner]))
        if writing.added(file, entries[owner]):
            who = " or ".join(str(entries[number].student) for number in sorted(senders))
            returns[owner].held = True
            returns[owner].notes.append(f"Their notebook came in under the name of {who}.")
    for number in concerned:
        returns[number].files.append((file, sender))
    return bool(concerned)


def _weigh_accounts(entry: Entry, work: Return, named: bool) -> None:
    """An account that the class list does not settle may be this student's, or somebody else's."""
    unsure = [
        (file, sender)
        for file, sender in work.own
        if sender.account and len(sender.students) != 1 and writing.added(file, entry)
    ]
    accounts = sorted({sender.account for _, sender in unsure})
    if any(len(sender.students) == 1 for _, sender in work.own):
        work.held |= bool(unsure)
        work.own = [each for each in work.own if each not in unsure]
        work.doubts += [
            f"{file} is their notebook too, from another account, and is not marked."
            for file, _ in unsure
        ]
    elif len(accounts) > 1:
        work.stranger = True
        work.doubts.append(f"Their notebook came from several accounts: {accounts}.")
    elif named and unsure and not unsure[0][1].students:
        work.stranger = True
        work.doubts.append(f"{unsure[0][0]} came from an account that is not on the class list.")


def _by_account(strays: list[tuple[File, Sender]], returns: list[Return]) -> list[File]:
    """Give a nameless file to the student whose notebook came from its account. Return the rest."""
    rest = []
    for file, sender in strays:
        works = [w for w in returns if any(s.account == sender.account for _, s in w.own)]
        if sender.account and len(works) == 1:
            works[0].unread.append(file)
            works[0].files.append((file, sender))
        else:
            rest.append(file)
    return rest

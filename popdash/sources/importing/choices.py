"""What the user can say about a file, and the question that is raised when they must."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from popdash.errors import PopdashError
from popdash.i18n import Message, msg, some


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Each field is the command's flag of the same name. Only `variable` is always needed."""

    variable: str
    kind: str | None = None
    year: int | None = None
    column: tuple[str, ...] = ()
    state: str | None = None
    area: str | None = None
    sheet: str | None = None
    area_column: str | None = None
    where: tuple[str, ...] = ()
    match: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    rows: str | None = None
    crs: str | None = None
    source: str | None = None
    relabel: bool = False
    add_up: bool = False
    add_areas: bool = False
    own_areas: bool = False
    skip_unreadable: bool = False
    accept: bool = False


SWITCHES = ("relabel", "add_up", "add_areas", "own_areas", "skip_unreadable", "accept")


class Question(PopdashError):
    """The file can be read in more than one way. Try again with `option` set to one of the `answers`."""

    def __init__(self, ask: Message, option: str, answers: Iterable[str] = ()) -> None:
        self.ask, self.option, self.answers = ask, option, tuple(answers)
        flag = "--" + option.replace("_", "-")
        if option in SWITCHES:
            fix = msg("If so, add {flag}.", flag=flag)
        elif self.answers:
            listed = some([f'"{answer}"' for answer in self.answers], 30)
            fix = msg("Answer with {flag}. The choices are {answers}.", flag=flag, answers=listed)
        else:
            fix = msg("Answer with {flag}.", flag=flag)
        super().__init__(msg("{ask} {fix}", ask=ask, fix=fix))

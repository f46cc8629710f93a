"""What the browser sends to the import card, checked. It keeps the file, and sends it with each request."""

import base64
import binascii
from dataclasses import dataclass
from typing import Any

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing import Choices
from popdash.sources.importing.choices import SWITCHES
from popdash.sources.importing.opened import limits

OTHER = "other"
MATCH, WHERE = "match:", "where:"
_TEXTS = ("kind", "state", "area", "sheet", "area_column", "decimal", "rows", "crs", "source")
_MOST_ANSWERS, _LONGEST = 60, 300


def _text(value: object) -> str:
    return "".join(filter(str.isprintable, value[:_LONGEST])).strip() if isinstance(value, str) else ""


@dataclass(frozen=True)
class Request:
    action: str
    file_name: str
    content: str
    answers: dict[str, str]

    @classmethod
    def read(cls, sent: dict[str, Any]) -> "Request":
        answers, content = sent.get("answers"), sent.get("content")
        pairs = list(answers.items())[:_MOST_ANSWERS] if isinstance(answers, dict) else []
        return cls(
            _text(sent.get("action")),
            _text(sent.get("name"))[-120:],
            content if isinstance(content, str) else "",
            {_text(option): _text(answer) for option, answer in pairs if _text(answer)},
        )

    def raw(self) -> bytes:
        limits.check_size(len(self.content) // 4 * 3 - 2)
        try:
            return base64.b64decode(self.content, validate=True)
        except (binascii.Error, ValueError):
            raise PopdashError(msg("The file did not arrive whole. Choose it again.")) from None

    @property
    def variable(self) -> str:
        chosen = self.answers.get("variable", "")
        return self.answers.get("symptom", "") if chosen == OTHER else chosen

    def choices(self) -> Choices:
        answers, year = self.answers, self.answers.get("year", "")
        plain: dict[str, Any] = {name: answers.get(name) for name in _TEXTS}
        plain |= {name: answers.get(name) == "1" for name in SWITCHES}
        return Choices(
            variable=self.variable,
            year=(int(year) if year.isdecimal() else 0) if year else None,
            column=(answers["column"],) if "column" in answers else (),
            where=tuple(answer for option, answer in answers.items() if option.startswith(WHERE)),
            match={o.removeprefix(MATCH): answer for o, answer in answers.items() if o.startswith(MATCH)},
            **plain,
        )

"""Accents that a web page or a program wrote as escapes: &aacute;, &#225;, \\u00e1 and R's <U+00E1>."""

import html
import re
from html.entities import html5

_ESCAPE = re.compile(
    r"&(?:amp;)?(#\d{2,4}|#[xX][0-9a-fA-F]{2,4}|[a-zA-Z]{2,8}\d?);"
    r"|\\u(00[a-fA-F][0-9a-fA-F])"
    r"|<U\+(00[A-F][0-9A-F])>"
)


def _character(match: re.Match[str]) -> str:
    if not match[1]:
        return chr(int(match[2] or match[3], 16))
    if not match[1].startswith("#"):
        return html5.get(f"{match[1]};", match[0]).replace('"', "”")  # a plain quote would open a field
    character = html.unescape(f"&{match[1]};")
    return " " if character in '",;|\t\r\n' else character


def unescaped(text: str) -> str:
    return _ESCAPE.sub(_character, text) if "&" in text or "\\u" in text or "<U+" in text else text

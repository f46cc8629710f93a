"""From the labels of a file to the dataset's codes. What cannot be matched safely is left out or asked."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from popdash.dataset.states import STATE_OF_CODE, STATES, state_name
from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.matched.gazetteer import Gazetteer, Label, key, plain_code
from popdash.sources.importing.matched.near import is_near, is_short_for
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.identity import IBGE_CODE
from popdash.text import fold

REASONS = {
    "total": msg("totals or other levels"),
    "unknown": msg("place not stated"),
    "outside": msg("outside the dataset's states"),
    "other state": msg("in another state"),
    "not found": msg("no such area in the dataset"),
}
_MOST_NEAR_MATCHES = 1000
_MOST_SUGGESTIONS = 12


@dataclass
class Match:
    """A label's area, or the key in REASONS of why it has none."""

    label: Label
    line: int
    code: str = ""
    reason: str = ""
    part: bool = False  # of its area, and to be added to the area's own row

    @property
    def text(self) -> str:
        code, name, state, _ = self.label
        return " ".join(filter(None, (code, name, f"({state})" if state and name else state)))


def match_labels(
    labels: Sequence[Label], lines: Sequence[int], places: Gazetteer, choices: Choices, report: Report
) -> list[Match]:
    matches = [Match(label, line) for label, line in zip(labels, lines, strict=True)]
    only = chosen_state(choices, places)
    _by_hand(matches, places, choices)
    for match in _open(matches):
        if key(match.label.name) in places.others:
            match.reason = "outside"
        else:
            _by_code(match, places)
    _by_old_code(matches, places, report)
    _other_levels(matches, places)
    state = only or _infer_state(matches, places, report)
    for match in _open(matches):
        if holder := places.holder(match.label, state):
            match.code, match.part = holder, True
        else:
            _by_name(match, places, match.label.state or state)
    _by_near_name(matches, places, state, report)
    for match in _open(matches):
        match.reason = "not found"
    for match in matches:
        if only and not places.outside and match.code and places.state_of[match.code] != only:
            match.code, match.reason = "", "other state"
    _report_names(matches, places, state, report)
    for match in matches:
        if match.reason == "outside":
            match.code = places.others.get(key(match.label.name), places.outside)
    return matches


def chosen_state(choices: Choices, places: Gazetteer) -> str:
    if not choices.state:
        return ""
    state = places.state(choices.state)
    if state is None or state not in places.by_state:
        ask = msg('The dataset has no state "{state}". Which state is the file about?', state=choices.state)
        raise Question(ask, "state", sorted(places.by_state))
    return state


def _open(matches: list[Match]) -> list[Match]:
    return [match for match in matches if not match.code and not match.reason]


def _by_hand(matches: list[Match], places: Gazetteer, choices: Choices) -> None:
    given = {}
    for text, code in choices.match.items():
        if plain_code(code) not in places.codes:
            raise PopdashError(
                msg('"{code}" is not the code of an area of the dataset. Correct --match.', code=code)
            )
        given[key(text)] = places.codes[plain_code(code)]
    for match in matches if given else ():
        spellings = (match.text, match.label.name, match.label.code)
        match.code = next((given[key(text)] for text in spellings if key(text) in given), "")


def _by_code(match: Match, places: Gazetteer) -> None:
    code, name = plain_code(match.label.code), match.label.name
    if code in places.codes:
        match.code = places.codes[code]
    elif code and (holder := places.holder(match.label)):
        match.code, match.part = holder, True
    elif words.UNKNOWN_PLACE.search(fold(name)) and not places.named(name):
        match.reason = "unknown"
    elif not code:
        if match.label.state and match.label.state not in places.by_state:
            match.reason = "outside" if name else "total"
    elif not places.municipal or not re.fullmatch(IBGE_CODE, code):
        shorter = places.municipal and len(code) < 6
        match.reason = "total" if shorter or _is_larger(name, places) else "not found"
    elif STATE_OF_CODE[code[:2]] not in places.by_state:
        match.reason = "outside"
    elif places.codes.get(code[:6]) in places.named(name):  # only the check digit is wrong
        match.code = places.codes[code[:6]]
    else:
        match.reason = "unknown" if code[2:6] in ("0000", "9999") else "not found"


def _by_old_code(matches: list[Match], places: Gazetteer, report: Report) -> None:
    """A code that no area has, beside the name of an area of its state that no other row claims."""
    claimed, pairs = {match.code for match in matches}, []
    for match in matches if places.municipal else ():
        home = STATE_OF_CODE.get(plain_code(match.label.code)[:2])
        named = places.named(match.label.name, home) if match.reason == "not found" and home else []
        if (
            len(named) == 1
            and named[0] not in claimed
            and re.fullmatch(IBGE_CODE, plain_code(match.label.code))
        ):
            match.code, match.reason = named[0], ""
            pairs.append(f"{match.text} → {named[0]}")
    if pairs:
        report.warn(msg("No area has these codes, so the names were used: {pairs}.", pairs=some(pairs, 30)))


def _is_larger(name: str, places: Gazetteer) -> bool:
    return (
        not name
        or words.is_total(name)
        or bool(words.LARGER_AREA.fullmatch(fold(name)) or places.state(name))
    )


def _other_levels(matches: list[Match], places: Gazetteer) -> None:
    """Totals by their names, and by being written unlike the rest: "Cabo Frio/RJ" among "Cabo Frio (RJ)"."""
    unsettled = _open(matches)
    bracketed = {key(match.label.name) for match in unsettled if match.label.style == "("}
    usual = places.municipal and len(bracketed) * 2 > len(unsettled)
    coded = sum(bool(match.code) for match in matches) > len(unsettled) and places.level != "state"
    for match in unsettled:
        name, named = match.label.name, places.named(match.label.name, match.label.state)
        if places.level == "state" and places.state(name):
            continue
        unlike = usual and match.label.style != "("
        if (
            (not named and _is_larger(name, places))
            or (unlike and (not named or key(name) in bracketed))
            or ((unlike or coded) and places.state(name))
        ):
            match.reason = "total"


def _infer_state(matches: list[Match], places: Gazetteer, report: Report) -> str:
    """The one state that the names fit, if there is one."""
    bare = [match for match in _open(matches) if not match.label.state]
    if not bare or places.level == "state":
        return ""
    names = [m.label.name for m in bare if not places.state(m.label.name)] or [m.label.name for m in bare]
    homes = [{places.state_of[code] for code in places.named(name)} for name in names]
    homes = [
        states | {"DF"} if places.holder(Label(name=name), "DF") else states
        for name, states in zip(names, homes, strict=True)
    ]
    fitting = [states for states in homes if states]
    homes_of_rest = [{places.state_of[match.code]} for match in matches if match.code]
    homes_of_rest += [{m.label.state} for m in matches if m.label.state in places.by_state and not m.code]
    if places.municipal and len(fitting) * 2 < len(homes) and not homes_of_rest:
        # A few namesakes would match even if the file were about a state that the dataset lacks.
        ask = msg(
            "Only {known:,d} of the file's {n:,d} names are areas of this dataset. Which state is it about?",
            known=len(fitting),
            n=len(homes),
        )
        raise Question(ask, "state", sorted(places.by_state))
    fitting += homes_of_rest
    counts = Counter(state for states in fitting for state in states)
    fit_all = [state for state, n in counts.items() if n >= len(fitting) - len(fitting) // 40]
    if len(fit_all) != 1:
        return ""
    if len(places.by_state) > 1:
        report.say(msg("The names fit one state only: {state}.", state=state_name(fit_all[0])))
    return fit_all[0]


def _by_name(match: Match, places: Gazetteer, state: str) -> None:
    name = match.label.name
    namesakes = places.named(name, state)
    if len(namesakes) == 1:
        match.code = namesakes[0]
    elif namesakes:
        states = sorted({places.state_of[code] for code in namesakes})
        if len(states) > 1:
            ask = msg(
                'Line {line}: "{name}" is an area in {n} states. Say which state the file is about, or add a '
                "column of states or of IBGE codes.",
                line=match.line,
                name=name,
                n=len(states),
            )
            raise Question(ask, "state", states)
        raise PopdashError(
            msg(
                'Line {line}: several areas are called "{name}" ({codes}). Add a column of codes.',
                line=match.line,
                name=name,
                codes=some(namesakes),
            )
        )
    elif places.level != "state" and places.state(name):
        match.reason = "total"
    elif places.level == "state" and places.state(name) in STATES:
        match.reason = "outside"
    elif not match.label.state and places.named(name):
        match.reason = "other state"


def _by_near_name(matches: list[Match], places: Gazetteer, state: str, report: Report) -> None:
    claimed = {match.code for match in matches}
    claims: dict[str, list[Match]] = defaultdict(list)
    for match in _open(matches)[:_MOST_NEAR_MATCHES]:
        home = match.label.state or state
        pool = list(places.names) if places.level == "state" else places.by_state.get(home, [])[:2000]
        near = [code for code in pool if is_near(match.label.name, places.names[code])]
        if not near and places.municipal and home:
            near = _by_longer_or_shorter_name(match, pool, claimed, places)
        if len(near) == 1 and near[0] not in claimed:
            claims[near[0]].append(match)
    taken = {code: rivals for code, rivals in claims.items() if len({key(m.label.name) for m in rivals}) == 1}
    for code, rivals in taken.items():
        for match in rivals:
            match.code = code
    if taken:
        pairs = [f"{rivals[0].label.name} → {places.title(code)}" for code, rivals in taken.items()]
        report.warn(msg("Matched by a similar name, so please check: {pairs}.", pairs=some(pairs, 200)))


def _by_longer_or_shorter_name(
    match: Match, pool: list[str], claimed: set[str], places: Gazetteer
) -> list[str]:
    """A longer name may be a new town's, so it counts only where nearly all the state's other areas are taken."""
    name, nearly_all = match.label.name, len(claimed.intersection(pool)) >= 0.9 * len(pool)
    if not (match.label.state or nearly_all):
        return []
    return [
        code
        for code in pool
        if is_short_for(name, places.names[code]) or (nearly_all and is_short_for(places.names[code], name))
    ]


def _report_names(matches: list[Match], places: Gazetteer, state: str, report: Report) -> None:
    renamed, crossed = [], []
    if parts := [f"{m.text} → {m.code} {places.title(m.code)}" for m in matches if m.part and m.code]:
        report.say(msg("Part of another area, or under a former code: {pairs}.", pairs=some(parts)))
    for match in matches:
        name = match.label.name
        if match.code and not match.part and name and key(name) != key(places.names[match.code]):
            if match.code in places.former.get(key(name), ()):
                renamed += [f"{name} → {places.title(match.code)}"] * (not match.label.code)
            elif match.label.code and places.named(name, places.state_of[match.code]) not in (
                [],
                [match.code],
            ):
                crossed.append(f"{match.text} → {places.title(match.code)}")
    if renamed:
        report.say(msg("Known by another name: {pairs}.", pairs=some(dict.fromkeys(renamed), 30)))
    if crossed:
        report.warn(
            msg("The code and the name disagree, and the code was used: {pairs}.", pairs=some(crossed))
        )
    claimed = {match.code for match in matches}
    # A name from another state may be short for one of this state: Altamira, for Altamira do Paraná.
    lost = [m for m in matches if m.reason in ("not found", "other state") and m.label.name]
    for match in [m for m in lost if m.reason == "not found" or not (m.label.code or m.label.state)][:100]:
        pool = places.by_state.get(match.label.state or state) or list(places.names)
        free = {key(places.names[code]): code for code in pool[:6000] if code not in claimed}
        close = difflib.get_close_matches(key(match.label.name), free, 5, 0.6) if len(free) < 900 else []
        close += [name for name in free if name not in close] if len(free) <= _MOST_SUGGESTIONS else []
        if close and len(report.unmatched) < _MOST_SUGGESTIONS:
            report.unmatched[match.text] = tuple((free[name], places.title(free[name])) for name in close)

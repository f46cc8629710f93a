"""Sexes and age groups in words."""

from popdash.i18n import Message, msg

SEXES = ("f", "m")
SEX_TITLES = {"f": msg("women"), "m": msg("men")}


def age_range(first: int, last: int | None) -> str:
    """ "6–14", "7", or "60+" for an open one."""
    return f"{first}+" if last is None else str(first) if first == last else f"{first}–{last}"


def group_label(group: int, groups: int) -> str:
    return age_range(5 * group, None if group == groups - 1 else 5 * group + 4)


def cell_title(sex: int, group: int, groups: int) -> Message:
    return msg("{sex} aged {ages}", sex=SEX_TITLES[SEXES[sex]], ages=group_label(group, groups))

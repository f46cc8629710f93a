"""Brazil's states. A dataset may use other labels, which then stand for themselves."""

from typing import NamedTuple


class State(NamedTuple):
    code: str
    name: str


STATES = {
    "RO": State("11", "Rondônia"),
    "AC": State("12", "Acre"),
    "AM": State("13", "Amazonas"),
    "RR": State("14", "Roraima"),
    "PA": State("15", "Pará"),
    "AP": State("16", "Amapá"),
    "TO": State("17", "Tocantins"),
    "MA": State("21", "Maranhão"),
    "PI": State("22", "Piauí"),
    "CE": State("23", "Ceará"),
    "RN": State("24", "Rio Grande do Norte"),
    "PB": State("25", "Paraíba"),
    "PE": State("26", "Pernambuco"),
    "AL": State("27", "Alagoas"),
    "SE": State("28", "Sergipe"),
    "BA": State("29", "Bahia"),
    "MG": State("31", "Minas Gerais"),
    "ES": State("32", "Espírito Santo"),
    "RJ": State("33", "Rio de Janeiro"),
    "SP": State("35", "São Paulo"),
    "PR": State("41", "Paraná"),
    "SC": State("42", "Santa Catarina"),
    "RS": State("43", "Rio Grande do Sul"),
    "MS": State("50", "Mato Grosso do Sul"),
    "MT": State("51", "Mato Grosso"),
    "GO": State("52", "Goiás"),
    "DF": State("53", "Distrito Federal"),
}
STATE_OF_CODE = {state.code: label for label, state in STATES.items()}


def state_name(label: str) -> str:
    return STATES[label].name if label in STATES else label

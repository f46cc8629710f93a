"""Agregados v3: metadata, periods and values, with a bare 500 for a wrong or too large request."""

import itertools
import math
import re
from dataclasses import dataclass, field
from urllib.parse import parse_qs

import pandas as pd

from popdash.cache import cached_property
from popdash.dataset.states import STATES
from tests.standin.replies import STATE_CODE, Refused, between_states, projection, symptom

LEVELS = {"N3": "Unidade da Federação", "N6": "Município"}
RESIDENTS = {93: "População residente"}


def _groups(ids):
    labels = [f"{5 * n} a {5 * n + 4} anos" for n in range(len(ids) - 1)]
    return dict(zip(ids, [*labels, f"{5 * len(labels)} anos ou mais"], strict=True))


AGES_A = _groups([*range(1140, 1156), 6802, 6803, 92963, 92964, 92965])
AGES_B = _groups([93070, *range(93084, 93099), 49108, 49109, 60040, 60041, 6653])
AGES_PROJECTED = _groups([*list(AGES_B)[:18], 49110])
SINGLE_YEARS = {6557: "Menos de 1 ano", 6558: "1 ano", 6647: "90 anos"}
SEXES, SEX_ID = {4: "Homens", 5: "Mulheres"}, {"m": 4, "f": 5}


@dataclass
class Table:
    """`rows` has `code, year, value` and a column for each classification; its first category is Total."""

    variables: dict
    rows: pd.DataFrame
    classes: dict = field(default_factory=dict)
    omits: bool = False  # a place with no figure is not in the table at all

    @cached_property
    def periods(self):
        return sorted(set(self.rows["year"].tolist()))

    @cached_property
    def cells(self):
        rows = self.rows.assign(
            **{f"c{c}": next(iter(k)) for c, k in self.classes.items() if f"c{c}" not in self.rows}
        )
        keys = ["code", "year", *(f"c{c}" for c in self.classes)]
        towns = rows[rows["code"].str.len() == 7]
        states = towns.assign(code=towns["code"].str[:2])
        totals = states.assign(**{f"c{c}": next(iter(listed)) for c, listed in self.classes.items()})
        rows = pd.concat([rows, states, totals[(totals[keys] != states[keys]).any(axis="columns")]])
        return rows.groupby(keys)["value"].sum().to_dict()

    @cached_property
    def present(self):
        return {key[:2] for key in self.cells}


class Agregados:
    most_values = 50_000
    largest = 0

    def __init__(self, dataset):
        self.dataset, self._tables = dataset, {}
        towns = dataset.areas
        self.places = {
            "N3": {state.code: state.name for state in STATES.values()},
            "N6": dict(zip(towns["code"], towns["name"] + " - " + towns["state"], strict=True)),
        }

    def table(self, number):
        if number not in self._tables:
            self._tables[number] = _build(self.dataset, number)
        return self._tables[number]

    def reply(self, path):
        number, _, rest = path.partition("/")
        table = self.table(int(number))
        if rest == "metadados":
            return _metadata(int(number), table)
        if rest == "periodos":
            return [{"id": str(p), "literals": [str(p)], "modificacao": "01/01/0001"} for p in table.periods]
        if match := re.fullmatch(r"localidades/(N[36])", rest):
            return [self._place(match[1], code) for code in self.places[match[1]]]
        if match := re.fullmatch(r"periodos/([\d|]+)/variaveis/(\d+)\?(.*)", rest):
            return self._values(table, match[1], int(match[2]), parse_qs(match[3]))
        raise Refused(500)

    def _place(self, level, code):
        return {"id": code, "nivel": {"id": level, "nome": LEVELS[level]}, "nome": self.places[level][code]}

    def _chosen(self, text):
        match = re.fullmatch(r"(N[36])\[(?:all|(?:N3\[)?([\d,]+)\]?)\]", text)
        if not match:
            raise Refused(500)
        prefixes = tuple((match[2] or "").split(","))
        return match[1], [code for code in self.places[match[1]] if code.startswith(prefixes)]

    def _values(self, table, periods, variable, query):
        level, codes = self._chosen(query["localidades"][0])
        years = [int(year) for year in periods.split("|") if int(year) in table.periods]
        if table.omits:
            codes = [code for code in codes if any((code, year) in table.present for year in years)]
            if not codes:
                raise Refused(500)
        chosen = {c: [next(iter(categories))] for c, categories in table.classes.items()}
        for c, ids in re.findall(r"(\d+)\[([\d,]+)\]", query.get("classificacao", [""])[0]):
            chosen[int(c)] = [int(key) for key in ids.split(",")]
        known = all(set(ids) <= set(table.classes.get(c, ())) for c, ids in chosen.items())
        size = len(codes) * len(years) * math.prod(map(len, chosen.values()))
        self.largest = max(self.largest, size)
        if variable not in table.variables or not known or size > self.most_values:
            raise Refused(500)
        if not size:
            return []
        places = {code: self._place(level, code) for code in codes}
        results = [
            {
                "classificacoes": [
                    {"id": str(c), "nome": "", "categoria": {str(key): table.classes[c][key]}}
                    for c, key in zip(chosen, keys, strict=True)
                ],
                "series": [
                    {"localidade": place, "serie": {str(y): _text(table, code, y, keys) for y in years}}
                    for code, place in places.items()
                ],
            }
            for keys in itertools.product(*chosen.values())
        ]
        name = table.variables[variable]
        return [{"id": str(variable), "variavel": name, "unidade": "Pessoas", "resultados": results}]


def _text(table, code, year, keys):
    value = table.cells.get((code, year, *keys))
    if value is None:
        return "-" if (code, year) in table.present and 1933 not in table.classes else "..."
    return f"{value:.15g}" if value else "-"


def _metadata(number, table):
    return {
        "id": number,
        "nome": next(iter(table.variables.values())),
        "nivelTerritorial": {"Administrativo": list(LEVELS), "Especial": [], "IBGE": []},
        "variaveis": [
            {"id": key + shift, "nome": name + suffix, "unidade": unit}
            for key, name in table.variables.items()
            for shift, suffix, unit in [(0, "", "Pessoas"), (1_000_000, " - percentual do total geral", "%")]
        ],
        "classificacoes": [
            {"id": c, "nome": "", "categorias": [{"id": k, "nome": n, "nivel": 1} for k, n in listed.items()]}
            for c, listed in table.classes.items()
        ],
    }


def _build(dataset, number):
    people, jobs = dataset.population, symptom(dataset, "jobs")

    def of(rows, *years):
        return rows[rows["year"].isin(years)]

    match number:
        case 202:
            classes = {2: {0: "Total", **SEXES}, 1: {0: "Total"}}
            return Table(RESIDENTS, of(people, 1970, 1980, 1991, 2000, 2010), classes)
        case 475 | 793 | 4709:
            return Table(RESIDENTS, of(people, {475: 1996, 793: 2007, 4709: 2022}[number]))
        case 579:
            variables = {
                2049: "População recenseada em domicílios particulares permanentes",
                246: "Média de moradores em domicílios particulares permanentes",
            }
            counted = of(people[people["kind"] == "count"], 2007)
            return Table(variables, counted, {1: {6795: "Total"}}, omits=True)
        case 6579:
            return Table({9324: "População residente estimada"}, dataset.official_estimates)
        case 200:
            rows = _by_age(of(dataset.age_sex, 1991, 2000, 2010), 58, AGES_A)
            rows.loc[(rows["year"] == 1991) & (rows["age"] >= 80), "c58"] = 2503
            ages = {0: "Total", **AGES_A, 2503: "80 anos ou mais"}
            return Table(RESIDENTS, rows, {2: {0: "Total", **SEXES}, 1: {0: "Total"}, 58: ages})
        case 9514:
            ages = {100362: "Total", **AGES_B, **SINGLE_YEARS}
            classes = {2: {6794: "Total", **SEXES}, 287: ages, 286: {113635: "Total"}}
            return Table(RESIDENTS, _by_age(of(dataset.age_sex, 2022), 287, AGES_B), classes)
        case 2612:
            return Table(
                {218: "Nascidos vivos ocorridos no ano"}, of(symptom(dataset, "births"), *range(2003, 2025))
            )
        case 2654:
            return Table(
                {343: "Número de óbitos ocorridos no ano"}, of(symptom(dataset, "deaths"), *range(2003, 2025))
            )
        case 1685 | 9509:
            years = range(2006, 2022) if number == 1685 else range(2022, 2100)
            return Table(
                {708: "Pessoal ocupado assalariado", 5944: "Pessoal assalariado médio"}, of(jobs, *years)
            )
        case 7358:
            return _projections(dataset)
        case 10159:
            return _moves(dataset)
    raise Refused(500)


def _by_age(rows, classification, groups):
    ids = {5 * n: key for n, key in enumerate(groups)}
    return rows.assign(c2=rows["sex"].map(SEX_ID), **{f"c{classification}": rows["age"].map(ids)})


def _projections(dataset):
    totals = projection(dataset, "state_totals", 2018).assign(c2=6794, c287=100362)
    rows = pd.concat([totals, _by_age(projection(dataset, "state_age_sex", 2018), 287, AGES_PROJECTED)])
    # A dataset whose last group is younger has nobody in the older ones.
    empty = rows[rows["age"] == 0].assign(value=0)
    rows = pd.concat([rows, *(empty.assign(c287=key) for key in AGES_PROJECTED)])
    rows = rows.assign(code=rows["state"].map(STATE_CODE), c1933=rows["year"] + 49038 - 2022, year=2018)
    years = {49038 - 2022 + year: str(year) for year in range(2000, 2061)}
    ages = {100362: "Total", **AGES_PROJECTED, **SINGLE_YEARS}
    return Table({606: "População"}, rows, {2: {6794: "Total", **SEXES}, 287: ages, 1933: years})


def _moves(dataset):
    ids = {label: 78000 + int(code) for label, code in STATE_CODE.items()}
    flows = between_states(dataset, 2022)
    rows = flows.assign(code=flows["destination"].map(STATE_CODE), c2083=flows["origin"].map(ids))
    # Those who moved within the state, or came from abroad, are in the table too.
    others = rows.drop_duplicates("code").assign(value=12_345)
    rows = pd.concat([rows, others.assign(c2083=others["destination"].map(ids)), others.assign(c2083=78099)])
    origins = {78000: "Total", **{ids[label]: s.name for label, s in STATES.items()}, 78099: "Exterior"}
    return Table({13339: "Pessoas de 5 anos ou mais de idade"}, rows, {2083: origins})

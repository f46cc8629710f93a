"""The words that headings use, in Portuguese and English. Every pattern is for folded text."""

import re
from collections.abc import Iterable

from popdash.dataset.schema import FIRST_YEAR, LAST_YEAR
from popdash.text import fold

EVERY = "*"  # the answer that adds up all the columns, or all the rows of a category

# "Cidade Industrial" is a place, and no heading.
MUNICIPALITY = re.compile(
    r"munic|\bmun?\b|\bcidades?( (de )?(resid|orig|dest|ibge|uf|cod|nome|id|e ).*)?$"
    r"|\b(city|cities|towns?)\b"
)
# Codó and Codajás are places too.
CODE = re.compile(r"\b(cod(?!o\b|ajas)\w*|cd|co|id|geocod\w*|ibge\d?|sigla)\b")
STATE = re.compile(r"\b(ufs?|estados?|states?|coduf|unidades? da federacao|sigla)\b")
STATE_ALONE = re.compile(
    rf"(({CODE.pattern}|sg|d[aeo]) )*{STATE.pattern}( ({CODE.pattern}|resid\w*|de|orig\w*|dest\w*))*"
)
OTHER_LEVEL = re.compile(r"m(i|e)\w*o ?r+egi|\b(regi(ao|oes|on)|distritos?|districts?|bairros?|comarcas?)\b")
AREA = re.compile(
    "|".join(pattern.pattern for pattern in (MUNICIPALITY, CODE, STATE, OTHER_LEVEL))
    + r"|\b(nomes?|names?|local\w*|areas?|origem|origin|(?<!novo )destino|destination|rotulos de linha|row labels)\b"
)
_FOOTNOTE = r"( ?\d{1,2})*( [a-c])?"  # "Total1-4", "Total (2)" and "Total³", folded
_EVERYONE = r"soma|sum|tod[oa]s( [oa]s (idades|sexos))?|ambos( os sexos)?|all( ages)?|both( sexes)?"
TOTAL = re.compile(rf"((sub ?|grand )?tota(l|is)\d*( .*)?|.* (sub)?total|{_EVERYONE}){_FOOTNOTE}")
PLAIN_TOTAL = re.compile(rf"((grand )?tota(l|is)\d*( geral)?|{_EVERYONE}){_FOOTNOTE}")
UNSTATED = re.compile(
    r"\bign(or\w*)?\b|\b(nao|sem|not) (inform|declar|identif|especif|stated|reported|specified)|desconhecid"
    r"|unknown|unspecified|\bunk\b|\bn class\b"
)
DERIVED = re.compile(
    r"\b(var|variacao|dif|diferenca|media|cresc\w*|evolucao|participacao|percent\w*|taxa"
    r"|change|growth|average|mean|share|rate)\b"
)
LARGER_AREA = re.compile(
    r"bra[sz]il|(regiao |estado d[eoa] |state of ).*|norte|nordeste|sudeste|sul|centro oeste|estado"
)
UNKNOWN_PLACE = re.compile(r"ignorad|nao (informad|identificad|classificad)|\bn class\b|exterior|unknown")
YEAR = re.compile(r"\b(anos?|years?|periodo|period|exercicio|data|date|competencia)\b")
DATE = re.compile(
    YEAR.pattern
    + r"|\b(ref|referencia|reference|comp|mes|month|anomes\w*|mesano|yearmonth|[a-z]+mestre|quarter|time)\b"
)
OTHER_DATE = re.compile(
    r"instala|cria|emiss|funda|emancip|gera[cd]|atualiz|extra[ci]|carga|fabrica|modelo|created|updated"
)
NOT_A_VALUE = re.compile(
    r"(cod|cd|co|id|geocod|ibge|sequencia|seq|ordem|posicao|rank|ranking|unnamed|index)\d?( .*)?|.*\bcod(igo|e)\b.*"
    r"|cod(igo|uf|mun|ibge).*|uf|ddd|cep|no|lat|latitude|lon|long|longitude|capital"
    r"|((nr|num|nu) )?(zona|situacao|secao|turno|mes|month|trimestre|semestre|quarter|idade|age)"
    r"|((cs|tp|sg|ds) )?(sexo|sex|genero|gender)( id)?|(fx|faixa) ?etaria|age ?(group|grp)( ?start| ?span)?"
)
AGES = re.compile(r"\b(anos?|years?|mais|over|idades?|ages?)\b|\d (a |to )?\d")
ORIGIN = re.compile(r"\b(orig\w*|anterior|antes|previous)\b|^(de|from)$")
DESTINATION = re.compile(r"\b(dest\w*|atual|current)\b|^(para|to)$")

_ONE_YEAR = r"(?<![\d$])(18[7-9]\d|19\d\d|20\d\d|2100)(?!\d)"
_NOT_THE_YEAR = re.compile(
    r"(?i)(tabela|table|n[º°]|cbo\D{0,12}|cnae|revis\w+|pre[cç]os de|\$ de|gerad\w+ em|acess\w+ em|"
    r"atualiza\w+( em)?|extra\w+( em)?|"
    r"emiss\w+|emitid\w+ em|exported( on)?|generated( on)?)[\s:]*(\d\d? de \w+ de )?[\d/.-]+"
    r"|^[^\d,]{3,30}, \d\d? de \w+ de \d{4}\.?$"  # a letter's place and date
)
_EXACT_YEAR = re.compile(
    r"(?i)(?:ano |year |x|\d\d?[/.-]\d\d?[/.-])?(\d[.,]?\d{3})"
    r"(?:[.,]0+|\s*\(.{1,3}\)|\s*[*¹²³⁴⁵⁶⁷⁸⁹]+|-\d\d-\d\d[ T\d:.+Z-]*)?"
)


def says(pattern: re.Pattern[str], texts: Iterable[str]) -> bool:
    return any(pattern.search(fold(text)) for text in texts)


def is_total(text: str) -> bool:
    return bool(TOTAL.fullmatch(fold(text)))


def exact_year(text: str) -> int | None:
    """The year of a cell that holds a year or a date and nothing else."""
    match = _EXACT_YEAR.fullmatch(text)
    year = int(re.sub(r"\D", "", match[1])) if match else 0
    return year if FIRST_YEAR <= year <= LAST_YEAR else None


def years_in(text: str) -> list[int]:
    """The years that a heading or a title mentions, leaving out table numbers, editions and export dates."""
    return sorted({int(year) for year in re.findall(_ONE_YEAR, _NOT_THE_YEAR.sub("", text[:500]))})

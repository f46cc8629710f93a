"""What can be imported, and where each thing is stored."""

from dataclasses import dataclass

from popdash.dataset import Dataset
from popdash.dataset.schema import TABLES, Table, symptom_table
from popdash.dataset.settings import SYMPTOM_NAME
from popdash.errors import PopdashError
from popdash.i18n import Message, msg
from popdash.text import fold, slug

# People in prisons and the like: only a few towns have any, and one opening changes the total overnight.
INSTITUTIONS = "institutions"
SYMPTOM_KINDS = ("stock", "flow")


@dataclass(frozen=True)
class Variable:
    """`table` is as in Origin. `words` are other names for it; `counts` says its values are whole."""

    name: str
    table: str
    title: Message | str
    words: tuple[str, ...] = ()
    counts: bool = True
    kind: str | None = None  # a symptom's usual kind

    @property
    def symptom(self) -> bool:
        return self.table.startswith("symptoms/")

    @property
    def by_state(self) -> bool:
        return self.table.startswith("state_")

    @property
    def sourced(self) -> bool:
        """Whether the rows of several sources are kept side by side."""
        return self.by_state or self.table == "projections"

    @property
    def by_age(self) -> bool:
        return self.table.endswith("age_sex")

    @property
    def schema(self) -> Table:
        return symptom_table(self.name) if self.symptom else TABLES[self.table]


def _symptom(name: str, title: Message, kind: str, *words: str) -> Variable:
    return Variable(name, f"symptoms/{name}", title, (name, *words), kind=kind)


_PEOPLE = ("population", "populacao", "pop", "populacao total", "populacao residente", "habitantes")
_PROJECTED = ("projections", "projecao", "projecoes", "populacao projetada")
VARIABLES = {
    variable.name: variable
    for variable in (
        Variable("population", "population", msg("Population"), _PEOPLE),
        Variable("official-estimates", "official_estimates", msg("Official estimates"), ("estimativas",)),
        Variable("projection", "projections", msg("Projections by others"), (*_PROJECTED, *_PEOPLE)),
        _symptom("births", msg("Births"), "flow", "nascimentos", "nascidos vivos"),
        _symptom("deaths", msg("Deaths"), "flow", "obitos"),
        _symptom("voters", msg("Voters"), "stock", "eleitores", "eleitorado"),
        _symptom("vehicles", msg("Vehicles"), "stock", "veiculos", "frota"),
        _symptom("enrolment", msg("School enrolment"), "stock", "matriculas", "enrollment"),
        _symptom("jobs", msg("Formal jobs"), "stock", "empregos"),
        Variable("state-totals", "state_totals", msg("State totals"), ("totais estaduais",)),
        Variable("age-sex", "age_sex", msg("Age and sex"), ("idade e sexo", "age and sex")),
        Variable("state-age-sex", "state_age_sex", msg("States by age and sex")),
        Variable("migration", "migration", msg("Migration"), ("migracao", "migrantes", "migrants")),
        Variable("boundaries", "boundaries", msg("Borders"), ("borders", "limites", "malha")),
    )
}


def stock_or_flow(name: Message | str) -> Message:
    return msg(
        'Is "{name}" a stock (counted on one day, like voters) or a flow (added up over the year, like births)?',
        name=name,
    )


def symptom_kind(variable: Variable, dataset: Dataset | None, chosen: str | None) -> str | None:
    """As the user says, else as the dataset has it, else as it usually is."""
    held = dataset.settings.symptoms.get(variable.name) if dataset else None
    return chosen if chosen in SYMPTOM_KINDS else held.kind if held else variable.kind


def find_variable(text: str, dataset: Dataset | None = None) -> Variable:
    """One of VARIABLES by any of its names, or else a symptom of the user's own."""
    held = {fold(name): name for name in dataset.symptoms} if dataset else {}
    for variable in VARIABLES.values():
        named = fold(text) == fold(variable.name) or (fold(text) in variable.words and fold(text) not in held)
        stored = held.get(fold(text))
        if named and (stored is None or (stored == variable.name and variable.table != "projections")):
            return variable
    name = held.get(fold(text)) or (text if text.isascii() and SYMPTOM_NAME.fullmatch(text) else slug(text))
    if not SYMPTOM_NAME.fullmatch(name):
        raise PopdashError(msg("Give the variable a name of up to 60 letters and digits, such as births."))
    info = dataset.settings.symptoms.get(name) if dataset else None
    typed = name if text.isascii() else " ".join(text.split())[:80]
    title = info.title if info and info.title and typed == name else typed
    kind = "stock" if name == INSTITUTIONS else None
    return Variable(name, f"symptoms/{name}", title, (fold(name),), counts=False, kind=kind)

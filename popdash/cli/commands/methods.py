"""popdash methods"""

import textwrap

import typer

from popdash.cli import options
from popdash.errors import DatasetError
from popdash.i18n import tr


def register(app: typer.Typer) -> None:
    app.command("methods")(run)


def run(data: options.Data = None) -> None:
    """List the estimation methods, the dataset's projections, and the sources for a state's total."""
    from popdash.cli.output import print_notes
    from popdash.methods import Family, registry
    from popdash.sources.catalog import load_dataset
    from popdash.study.aibi_table import AIBI
    from popdash.study.total_sources import TOTAL_SOURCES

    try:
        known = registry(load_dataset(data))
    except DatasetError as error:
        if data is not None:
            raise
        known = registry()
        print_notes([tr("The dataset's own projections are not listed. {problem}", problem=error.message)])
    for family in Family:
        methods = [method for method in known.values() if method.family is family]
        if methods:
            print(f"{family.value}\n")
        for method in methods:
            print(f"  {method.name}  ({method.title})")
            print(textwrap.indent(textwrap.fill(str(method.summary), 90), " " * 6))
            for option in method.options:
                print(f"      --option {option.name}={'|'.join(option.choices)}")
            if method.name == AIBI:
                print("      --option a.CODE=NUMBER  --option b.CODE=PEOPLE")
            print()
    print(tr("The state's total"), "(--total)\n")
    for name, source in TOTAL_SOURCES.items():
        print(f"  {name}  ({source.title})")

"""popdash methods"""

import textwrap

import typer

from popdash.i18n import tr


def register(app: typer.Typer) -> None:
    app.command("methods")(run)


def run() -> None:
    """List the estimation methods, and the sources for a state's total."""
    from popdash.methods import Family, registry
    from popdash.study.total_sources import TOTAL_SOURCES

    for family in Family:
        methods = [method for method in registry().values() if method.family is family]
        if methods:
            print(f"{family.value}\n")
        for method in methods:
            print(f"  {method.name}  ({method.title})")
            print(textwrap.indent(textwrap.fill(str(method.summary), 90), " " * 6))
            for option in method.options:
                print(f"      --option {option.name}={'|'.join(option.choices)}")
            print()
    print(tr("The state's total"), "(--total)\n")
    for name, source in TOTAL_SOURCES.items():
        print(f"  {name}  ({source.title})")

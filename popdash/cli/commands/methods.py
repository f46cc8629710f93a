"""popdash methods"""

import textwrap

import typer


def register(app: typer.Typer) -> None:
    app.command("methods")(run)


def run() -> None:
    """List the estimation methods."""
    from popdash.methods import Family, registry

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

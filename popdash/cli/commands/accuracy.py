"""popdash accuracy"""

from codecs import BOM_UTF8
from pathlib import Path
from typing import Annotated

import typer

from popdash.cli import options
from popdash.errors import PopdashError, StudyError
from popdash.i18n import msg, tr


def register(app: typer.Typer) -> None:
    app.command("accuracy")(run)


def run(
    data: options.Data = None,
    methods: Annotated[str | None, typer.Option("--methods", metavar="A,B", help="Default: all.")] = None,
    update: Annotated[
        Path | None,
        typer.Option(
            "--update",
            metavar="FILE",
            help="Rewrite the tables in this page, such as docs/accuracy.md, and the CSV file of the same name.",
        ),
    ] = None,
) -> None:
    """Test every method on every period that the data allow, and print the tables as Markdown."""
    from popdash.cli.output import print_notes
    from popdash.comparison.accuracy import period_csv, periods, report, score, splice
    from popdash.methods import get_method
    from popdash.sources.catalog import load_dataset

    if update:
        splice(_read(update), "")  # a wrong file should fail now, not minutes from now
        _check_ours(update.with_suffix(".csv"))
    dataset = load_dataset(data)
    names = [get_method(name.strip(), dataset).name for name in (methods or "").split(",") if name.strip()]
    scores, wanted = [], periods(dataset)
    for n, (first, last, target) in enumerate(wanted, 1):
        step = tr(
            "{n} of {all}: base {first}–{last}, target {target}",
            n=n,
            all=len(wanted),
            first=first,
            last=last,
            target=target,
        )
        print_notes([step])
        if scored := score(dataset, (first, last, target), names):
            scores.append(scored)
    if not scores:
        raise StudyError(msg("No chosen method can run on any period. Choose other methods."))
    tables = report(dataset, scores, names, period_tables=not update)
    if dataset.settings.simulated:
        tables = f"{tr('Simulated data')}.\n\n{tables}"
    if update:
        _write(update.with_suffix(".csv"), period_csv(scores))
        _write(update, splice(_read(update), tables))
    else:
        print(tables, end="")


def _read(page: Path) -> str:
    try:
        return page.read_text(encoding="utf-8")
    except (OSError, UnicodeDecodeError) as error:
        raise PopdashError(
            msg("Cannot read {file}. Give a Markdown page in UTF-8.", file=str(page))
        ) from error


def _check_ours(sheet: Path) -> None:
    """The user named only the page, so a file of theirs beside it must not be overwritten."""
    try:
        ours = sheet.read_bytes().removeprefix(BOM_UTF8).startswith(b"first,last,target,areas,")
    except FileNotFoundError:
        return
    except OSError:
        ours = False
    if not ours:
        raise PopdashError(
            msg(
                "{file} is not a table that this command wrote, so it is left as it is. Move it, or rename "
                "the page.",
                file=str(sheet),
            )
        )


def _write(page: Path, text: str) -> None:
    draft = page.with_name(f"{page.name}.part")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(page)
    except OSError as error:
        problem = msg(
            "Cannot write {file} ({reason}). Leave out --update to print the tables.",
            file=str(page),
            reason=error.strerror,
        )
        raise PopdashError(problem) from error

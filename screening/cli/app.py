"""The commands and their options. Each imports its work when it is called, so that --help answers at once."""

import signal
import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

import screening
from screening.messages.commands import NotAProject
from screening.problems import InputError

app = typer.Typer(
    help="From diagnostic-study tables to decisions. Put tables under data/, and type `screening run`.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _project(path: Path) -> Path:
    if not (path / "data").is_dir() and not (path / "results").is_dir():
        raise typer.BadParameter(str(NotAProject(str(path))))
    return path


def _version(asked: bool) -> None:
    if asked:
        print(f"screening {screening.__version__}")
        raise typer.Exit


ProjectOption = Annotated[Path, typer.Option("--project", help="The project's folder.", exists=True)]
Project = Annotated[Path, typer.Argument(help="The project's folder.", callback=_project)]


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    pass


@app.command()
def run(
    context: typer.Context,
    project: Project = Path(),
    strict: Annotated[
        bool, typer.Option("--strict", help="Publish nothing if any dataset is refused.")
    ] = False,
) -> None:
    """Analyse what has changed, and publish a version. What follows -- goes to Snakemake."""
    from screening.cli import running
    from screening.messages.pipeline import NoDataFolder

    if not (project / "data").is_dir():
        raise typer.BadParameter(str(NoDataFolder(str(project))))
    raise typer.Exit(running.run(project, strict, context.obj))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make the project.")],
    examples: Annotated[bool, typer.Option("--examples", help="Copy the papers' datasets in.")] = False,
) -> None:
    """Make a project. No existing file is overwritten."""
    from screening.cli import projects

    projects.init(folder, examples)


@app.command()
def check(
    path: Annotated[
        Path, typer.Argument(help="A project, a dataset's folder, or a file.", exists=True)
    ] = Path(),
) -> None:
    """Show how files are understood, and every problem in them."""
    from screening.cli import checking

    raise typer.Exit(checking.check(path))


@app.command()
def add(
    file: Annotated[Path, typer.Argument(help="The table to add.", exists=True, dir_okay=False)],
    project: ProjectOption = Path(),
    name: Annotated[
        str | None,
        typer.Option(help="The dataset's name; an existing one gains the file. Left out: the file's."),
    ] = None,
) -> None:
    """Copy a file under data/, with a commented dataset.yaml."""
    from screening.cli import adding

    (_project(project) / "data").mkdir(exist_ok=True)
    raise typer.Exit(adding.add(file, project, name))


@app.command()
def versions(project: Project = Path()) -> None:
    """List the published versions."""
    from screening.cli import history

    history.list_versions(project)


@app.command()
def diff(
    before: Annotated[
        str | None, typer.Argument(help="A version. Left out: the one before the latest.")
    ] = None,
    after: Annotated[str, typer.Argument(help="A version.")] = "latest",
    project: ProjectOption = Path(),
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")] = False,
) -> None:
    """Explain what changed between two versions, and why."""
    from screening.cli import history

    if before and (Path(before) / "results").is_dir():
        project, before = Path(before), None
    history.diff(project, before, after, as_json)


@app.command()
def verify(
    version: Annotated[str, typer.Argument(help="Such as v0003, or a version's folder.")] = "latest",
    project: ProjectOption = Path(),
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Also compute it again from its counts.")
    ] = False,
) -> None:
    """Check a version's files against their hashes and its database."""
    from screening.cli import history, maintenance

    if (Path(version) / "results").is_dir():
        project, version = Path(version), "latest"
    raise typer.Exit(maintenance.verify(history.find(project, version), recompute))


@app.command()
def prune(
    keep: Annotated[int, typer.Option(min=1, help="How many of the newest sound versions stay.")],
    project: Project = Path(),
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would be deleted.")] = False,
) -> None:
    """Delete old versions. The latest always stays."""
    from screening.cli import maintenance

    maintenance.prune(project, keep, dry_run)


def _end(number: int, _: object) -> NoReturn:
    """Handle a signal by raising an exception, so that temporary files are removed and jobs are stopped."""
    sys.exit(128 + number)


def main() -> None:
    arguments = sys.argv[1:]
    split = arguments.index("--") if arguments[:1] == ["run"] and "--" in arguments else len(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # cron's locale may not hold a user's names
            stream.reconfigure(errors="replace")
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) == signal.SIG_DFL:  # a signal that nohup ignores stays ignored
            signal.signal(ending, _end)
    try:
        app(arguments[:split], prog_name="screening", obj=arguments[split + 1 :])
    except InputError as error:
        sys.exit("\n".join(f"{problem} [{problem.code}]" for problem in error.problems))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}" if error.filename else str(error))

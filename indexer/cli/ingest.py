"""`framedex ingest`."""

from typing import Annotated, Any

import typer

from indexer.archive.policy import Policy
from indexer.cli.options import Db, Force, Json, option_group, takes_settings
from indexer.cli.output import complain, count, print_json
from indexer.cli.reporting import reporting, summary
from indexer.cli.signals import Interruption
from indexer.durations import parse_seconds
from indexer.errors import FramedexError
from indexer.outcomes import Report, Status
from indexer.settings import Options

# These would fill every night's mail with the same lines. The summary counts them, and `videos` lists them.
_STANDING = Status.UNCHANGED, Status.MISSING, Status.GIVEN_UP, Status.PENDING


def _option(name: str, description: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=description, metavar=metavar, rich_help_panel="The run")


def _policy(
    include: Annotated[
        list[str] | None, _option("--include", "Only these files, whatever their extension.", "GLOB")
    ] = None,
    exclude: Annotated[list[str] | None, _option("--exclude", "Not these files or folders.", "GLOB")] = None,
    jobs: Annotated[
        int | None, _option("--jobs", "Cores to use, with a file each. Default: all.", "N")
    ] = None,
    scheduler: Annotated[
        str | None, _option("--scheduler", "Work on a Dask cluster, such as tcp://host:8786.", "ADDRESS")
    ] = None,
    stop_after: Annotated[
        str | None, _option("--stop-after", "Save checkpoints and end after this long, such as 6h.", "TIME")
    ] = None,
    settle: Annotated[str, _option("--settle", "Leave files that changed within this time.", "TIME")] = "2s",
    timeout: Annotated[str, _option("--timeout", "Give up what is stuck for this long.", "TIME")] = "10m",
    prune: Annotated[bool, _option("--prune", "Forget the videos whose files were deleted.")] = False,
    confirm_prune: Annotated[
        bool, _option("--confirm-prune", "Prune even a large share of a folder.")
    ] = False,
    refresh: Annotated[bool, _option("--refresh", "Read again what an older engine read.")] = False,
    retry: Annotated[bool, _option("--retry", "Try again the files that were given up.")] = False,
    force: Force = False,
    dry_run: Annotated[bool, _option("--dry-run", "Say what would be done, and change nothing.")] = False,
) -> Policy:
    return Policy(
        include=include or (),
        exclude=exclude or (),
        jobs=jobs,
        scheduler=scheduler,
        stop_after=None if stop_after is None else parse_seconds(stop_after),
        settle=parse_seconds(settle),
        timeout=parse_seconds(timeout),
        prune=prune,
        confirm_prune=confirm_prune,
        refresh=refresh,
        retry=retry,
        force=force,
        dry_run=dry_run,
    )


@takes_settings
@option_group("policy", _policy)
def ingest(
    folders: Annotated[list[str], typer.Argument(metavar="DIR...", help="Folders, walked to any depth.")],
    options: Options,
    policy: Policy,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Keep the index up to date with folders of recordings. Safe to run from cron, and to interrupt."""
    from indexer.api import Index

    quiet = [Status.UNCHANGED] if as_json or policy.dry_run else _STANDING
    with Index(db) as index, Interruption() as interruption, reporting(as_json, quiet) as watcher:
        report = index.ingest(folders, options, policy, watcher=watcher, stop=interruption.stop)
    for error in report.errors:
        complain(error)
    if as_json:
        print_json(_as_json(report, policy))
    else:
        print("Dry run, nothing changed. " * policy.dry_run + summary(report.outcomes, report.wall_seconds))
        if report.outdated:
            print(
                f"An older engine read {count(report.outdated, 'video')}; --refresh reads such videos again."
            )
    raise typer.Exit(interruption.exit_code or (0 if report.succeeded else FramedexError.exit_code))


def _as_json(report: Report, policy: Policy) -> dict[str, object]:
    return {
        "type": "summary",
        **{status.value: number for status, number in report.counts.items()},
        "video_seconds": round(sum(outcome.video_seconds for outcome in report.outcomes), 3),
        "wall_seconds": round(report.wall_seconds, 3),
        "outdated": report.outdated,
        "errors": report.errors,
        "dry_run": policy.dry_run,
    }

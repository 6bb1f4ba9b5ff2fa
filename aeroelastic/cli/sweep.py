"""The ``sweep`` command."""

import os
from pathlib import Path
from typing import Annotated

import typer

from aeroelastic.cli.options import (
    CaseArgument,
    CsvOption,
    FigureOption,
    JsonOption,
    PlotOption,
    ReportOption,
    SetOption,
)

JobsOption = Annotated[
    int | None, typer.Option("--jobs", "-j", metavar="N", help="How many processes to use. By default, one per core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
ProgressOption = Annotated[
    Path | None,
    typer.Option(
        "--progress",
        metavar="FILE",
        help="Write each row here as it finishes, and keep the file. "
        "By default it is CASE.sweep.jsonl, which is removed when the sweep ends.",
        readable=False,
    ),
]


def sweep(
    path: CaseArgument,
    settings: SetOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    progress: ProgressOption = None,
    as_json: JsonOption = False,
    csv: CsvOption = None,
    plot: PlotOption = None,
    figure: FigureOption = None,
    report: ReportOption = None,
) -> None:
    """Many variations of a case. After a stop, the same command goes on where it was."""
    from aeroelastic.cli.outputs import Outputs, load_case
    from aeroelastic.errors import InputError
    from aeroelastic.report.files import same_file

    case = load_case(path, settings)
    folder = path.parent if os.access(path.parent, os.W_OK) else Path()
    journal = progress or folder / f"{path.stem}.sweep.jsonl"
    if any(same_file(journal, each) for each in case.input_files):
        raise InputError("this run reads that file: give another name", "--progress", journal)
    outputs = Outputs(as_json, csv, plot, figure, report)
    status = outputs.run(lambda: case.sweep(jobs=jobs, scheduler=scheduler, progress_file=journal), case, [journal])
    if progress is None:
        journal.unlink(missing_ok=True)
    raise typer.Exit(status)

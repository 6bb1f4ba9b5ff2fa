"""The arguments and options that the commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

# typer checks no path: the readers and writers do, and say how to mend it.
CaseArgument = Annotated[
    Path, Argument(metavar="CASE", help="A case file in TOML, or a rocket design file.", readable=False)
]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON object, in SI units, and nothing else.")]
SetOption = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help='Override a key of the case, such as --set structure.thickness="4 mm". May repeat. KEY= removes the key.',
    ),
]
CsvOption = Annotated[Path | None, Option("--csv", metavar="FILE", help="Write the main table.", readable=False)]
PlotOption = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Save a figure as .png, .svg or .pdf.", readable=False)
]
FigureOption = Annotated[
    str | None, Option("--figure", metavar="NAME", help="Which figure --plot saves, in place of the main one.")
]
ReportOption = Annotated[
    Path | None, Option("--report", metavar="FILE.html", help="Write one self-contained page.", readable=False)
]

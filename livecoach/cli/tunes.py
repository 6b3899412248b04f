from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

from livecoach.cli import options as o
from livecoach.cli.output import emit, say, show, tracked, warn
from livecoach.errors import CoachError

app = Typer(help="The tune library.", no_args_is_help=True)


@app.command()
def add(paths: Annotated[list[Path], Argument(metavar="PATH...", help="Scores, or folders of them.")]) -> None:
    """Add BWW, ABC, MusicXML and MIDI scores. Adding a file again changes nothing."""
    from livecoach.formats.scores import find_scores
    from livecoach.library.tunes import TuneLibrary

    library = TuneLibrary()
    added = library.add(tracked(list(find_scores(paths)), "Adding"))
    if not added.new + added.known:
        raise CoachError(
            added.skipped[0] if added.skipped else f"No scores in {paths[0]}. Name BWW, ABC, MusicXML or MIDI files."
        )
    library.build_index()
    warn(*added.skipped)
    text = f"Added {added.new} tunes"
    if added.known:
        text += f"; {added.known} were there already"
    if added.skipped:
        text += f"; skipped {len(added.skipped)} files"
    say(f"{text}.")
    if added.with_warnings:
        warn(
            f"{len(added.with_warnings)} files have faults that were read around, such as"
            f" {added.with_warnings[0].name}. `tunes show FILE` lists them."
        )


@app.command("list")
def listed(text: Annotated[str, Argument(help="Show only titles like this.")] = "", json: o.Json = False) -> None:
    """List the library, with the starter book."""
    from livecoach.library.tunes import TuneLibrary, plain

    library = TuneLibrary()
    entries = library.search(text) if text else sorted(library.entries, key=lambda entry: plain(entry.title))
    if json:
        emit([{"title": each.title, "path": each.path, "kind": each.kind, "starter": each.id < 0} for each in entries])
    else:
        say("\n".join(f"{entry.title:50} {entry.kind}".rstrip() for entry in entries) or "No title is like that.")


@app.command()
def remove(title: str) -> None:
    """Take a tune out of the library. Its file is not touched."""
    from livecoach.library.tunes import TuneLibrary, plain
    from livecoach.store import library

    found = [entry for entry in TuneLibrary().entries if entry.id > 0 and plain(entry.title) == plain(title)]
    if not found:
        raise CoachError(f"No added tune is called {title}. Give its whole title, as `livecoach tunes list` shows it.")
    library.remove(found[-1].id)
    say(f"Removed {found[-1].title}, which came from {found[-1].path}.")


@app.command("show")
def describe(
    which: Annotated[list[str], Argument(metavar="FILE_OR_TITLE...", help="A tune, or several to make a set.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Engrave it to print, as .html or .svg.")
    ] = None,
    voice: o.Voice = None,
    json: o.Json = False,
) -> None:
    """Show a tune's parts, phrases, key, contour and embellishments; or engrave it."""
    from livecoach.cli import destination
    from livecoach.library.outline import outline
    from livecoach.library.tunes import TuneLibrary

    if output:
        destination.check(output, (), which)
    library, tunes = TuneLibrary(), []
    for each in which:
        found, warnings = library.find(each, voice)
        warn(*warnings)
        tunes += found
    if output:
        from livecoach.report.engraving import printing

        printing.write(tunes, output)
    if json:
        emit([outline(tune) for tune in tunes])
    elif output:
        say(f"Wrote {output}: {', '.join(tune.title for tune in tunes)}")
    else:
        for tune in tunes:
            _print(outline(tune))


def _print(shape: dict[str, Any]) -> None:
    from rich.text import Text

    from livecoach.report.text import charts

    tempo = shape["bpm"] and f"tempo {shape['bpm']:.0f}"
    about = [shape["kind"], shape["composer"], shape["metre"], tempo, f"key {shape['key']}"]
    parts = ", ".join(f"part {part['part']} has {part['bars']} bars" for part in shape["parts"])
    rows = charts.table("phrase", "group", "contour: Parsons, then five-level")
    for phrase in shape["phrases"]:
        rows.add_row(phrase["name"], str(phrase["section"]), f"{phrase['parsons']}\n{phrase['contour']}")
    needed = ", ".join(f"{name} ({count})" for name, count in shape["embellishments"].items()) or "none"
    show(
        Text(shape["title"], "bold"),
        ", ".join(filter(None, about)),
        f"{len(shape['notes'])} notes as played; {parts}",
        "",
        rows,
        "",
        f"Embellishments: {needed}",
        "",
    )

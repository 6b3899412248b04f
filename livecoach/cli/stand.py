"""`--stand` and `--tablet`: open the music stand before the session starts, and say where it is."""

import sys

from livecoach.cli.output import console, emit
from livecoach.web.stand import Stand

_BROWSER_S, _TABLET_S = 10.0, 60.0
"""How long a recording waits for the page, so that none of it is missed. Chosen."""


def put_up(stand: Stand, headless: bool, is_replay: bool) -> str:
    """Open the stand and print its address. Return a line to show again once the practice screen has covered that."""
    address, stream = stand.open(), sys.stderr if headless else sys.stdout
    said = f"The music stand is at {address.url}"
    if headless:
        emit({"type": "stand", "url": address.url, "tablet_url": address.tablet_url})
    print(said, file=stream, flush=True)
    if address.tablet_url:
        from livecoach.report import qr_code

        print(f"On a tablet, point its camera at this code, or go to {address.tablet_url}", file=stream, flush=True)
        console(stderr=headless).print(qr_code.in_characters(address.tablet_url))
        said = "To open the music stand on a tablet, press g and point its camera at the code."
    else:
        stand.show()
    if is_replay:
        most_s = _TABLET_S if address.tablet_url else _BROWSER_S
        print(f"The playing starts when the page is open, or in {most_s:.0f} seconds.", file=sys.stderr, flush=True)
        stand.wait_for_page(most_s)
    return said

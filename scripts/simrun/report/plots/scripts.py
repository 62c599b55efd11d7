"""The scripts that make a page's plots zoom: dygraphs, zoom.js and their data."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..markup import Html, folded, tag
from .packing import packed_plots
from .plot import TimePlot

HERE = Path(__file__).absolute().parent
PACKAGE = HERE.parents[1]
# An installation has dygraphs in the package. A build folder links to the package, and a checkout
# has its build folder beside scripts/.
LIBRARY_FOLDERS = [PACKAGE / "report/dygraphs", PACKAGE.parent.parent / "dygraphs"]
if not PACKAGE.is_symlink():
    LIBRARY_FOLDERS.append(PACKAGE.parent.parent / "build/share/simrun/dygraphs")


@dataclass(frozen=True)
class Scripts:
    html: Html = Html()
    allowed: str = "'none'"  # their hashes, for the page's content security policy


def for_plots(plots: Sequence[TimePlot], room: int) -> Scripts:
    """At most `room` bytes. Without dygraphs there are none, and the static figures stay."""
    folder = next((folder for folder in LIBRARY_FOLDERS if folder.is_dir()), None)
    if not plots or not folder:
        return Scripts()
    library, licence, *ours = (path.read_text(encoding="utf-8") for path in (
        folder / "dygraph.min.js", folder / "LICENSE.txt", HERE / "traces.js", HERE / "zoom.js"))
    # A browser's developer tools would ask for the source map.
    sources = [re.sub(r"(?m)^//# sourceMappingURL=.*", "", library), "\n".join(ours)]
    credit = tag("footer", folded("The plots zoom with dygraphs, under this licence",
                                  tag("pre", licence)))
    scripts = "".join(tag("script", Html(source)) for source in sources)
    data = packed_plots(plots, room - len(f"{credit}{scripts}".encode()))
    if not data:
        return Scripts()
    hashes = (base64.b64encode(hashlib.sha256(source.encode()).digest()) for source in sources)
    return Scripts(Html(credit + tag("script", data, type="application/json", id="rows") + scripts),
                   " ".join(f"'sha256-{each.decode()}'" for each in hashes))

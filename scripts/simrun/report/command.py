"""What `simrun report` does once it has found a Python."""

import argparse
import os
import signal
import sys
import traceback
from contextlib import ExitStack, closing
from pathlib import Path

from ..errors import InputError
from .wording import printable

FINE, BAD_INPUT, UNFINISHED = 0, 2, 3
FORMATS = ("png", "svg", "pdf")


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser("simrun report")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--output", type=Path)
    parser.add_argument("--figures", type=Path)
    parser.add_argument("--format", type=str.lower)
    parser.add_argument("--program", default="simrun")
    arguments = parser.parse_args(words)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        report(arguments.files, arguments.output, arguments.figures, arguments.format,
               arguments.program)
    except InputError as error:
        return complain(str(error), BAD_INPUT)
    except (OSError, ImportError) as error:
        return complain(str(error), UNFINISHED)
    except KeyboardInterrupt:
        return complain("interrupted", UNFINISHED)
    except Exception:  # Python's own status, 1, would pass for a failed check
        traceback.print_exc()
        return complain("the report could not be made", UNFINISHED)
    return FINE


def complain(problem: str, status: int) -> int:
    print(f"error: {printable(problem)}", file=sys.stderr)
    return status


def report(files: list[Path], output: Path | None, folder: Path | None, form: str | None,
           program: str) -> None:
    if form and form not in FORMATS:
        raise InputError(f"--format must be png, svg or pdf, not {form!r}")
    if form and not folder:
        raise InputError("--format needs --figures DIR")
    if folder and folder.exists() and not folder.is_dir():
        raise InputError(f"--figures: {folder} is not a folder")

    # These imports are slow, so they wait until signals are handled, and the logs are known good.
    from ..opening import open_log
    with ExitStack() as stack:
        logs = [stack.enter_context(closing(open_log(file))) for file in files]
        target = output or files[0].with_suffix(".html")
        check_output(target, files)
        from .page import make_page
        page = make_page(logs, (form or "png") if folder else None, program)

    if folder:
        for name, content in page.figures.items():
            write_atomically(folder / f"{target.stem}-{name}", content)
    write_atomically(target, page.html.encode())


def check_output(output: Path, inputs: list[Path]) -> None:
    if output.suffix.lower() not in (".html", ".htm") or output.is_dir():
        raise InputError(f"{output}: the page must be a .html file; for pictures use --figures DIR")
    if output.exists() and any(output.samefile(file) for file in inputs):
        raise InputError(f"{output}: the page would replace its own input")


def write_atomically(path: Path, content: bytes) -> None:
    partial = path.with_name(f".simrun-report.partial-{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from error
    sys.stdout.buffer.write(b"wrote " + os.fsencode(path) + b"\n")

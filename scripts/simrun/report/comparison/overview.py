"""What changed between the runs, and their verdicts, results, warnings and scenarios."""

import math

from ...run import Run
from .. import provenance
from ..markup import Html, Tile, badge, banner, note, pass_or_fail, table, tag, tiles
from ..run import remarks
from ..run.verdict import MAX_CHECKS, checked_values, mishaps, verdict_of
from ..section import Parts
from ..wording import in_a_row
from . import settings
from .changes import Change, ranked_changes
from .names import lettered, run_names

MAX_TILES = 5


def largest_changes(runs: list[Run]) -> list[tuple[str, Change]]:
    """Each with the letter of the run in which it is largest."""
    letters = [letter for letter, _ in lettered(runs)[1:]]
    largest = [min(zip(letters, changes), key=lambda pair: pair[1].rank)
               for changes in ranked_changes(runs)]
    changed = [pair for pair in largest if pair[1].size]
    return ([pair for pair in changed if not pair[1].is_minor] or changed)[:MAX_TILES]


def effects_in_words(runs: list[Run], largest: list[tuple[str, Change]]) -> str:
    sentences = []
    if unlike := [letter for letter, run in lettered(runs) if run.passed != runs[0].passed]:
        verbs = ("fails", "fail") if runs[0].passed else ("passes", "pass")
        sentences.append(f"{in_a_row(unlike, len(unlike))} {verbs[len(unlike) > 1]}, unlike A.")
    troubled = {letter: words[0] for letter, run in lettered(runs) if (words := mishaps(run))}
    if len(troubled) < len(runs):
        sentences += [f"In {letter}, {words[0].lower()}{words[1:]}"
                      for letter, words in troubled.items()][:2]
    measured = [f"{change.title[:1].lower()}{change.title[1:]} ({change.text}"
                + f" in {letter}" * (len(runs) > 2) + ")"
                for letter, change in largest if math.isfinite(change.size)][:2]
    if measured:
        sentences.append(f"The largest {'changes are' if len(measured) > 1 else 'change is'} in "
                         f"{in_a_row(measured)}.")
    return " ".join(sentences) or ("No result of the summary differs." if not largest else "")


def verdict(runs: list[Run]) -> Parts:
    largest = largest_changes(runs)
    if all(run.digest == runs[0].digest for run in runs):
        yield banner("good", "Identical", "The digests of signals and messages are the same.")
    else:
        yield banner("unsure", "Different",
                     f"{settings.in_words(runs)} {effects_in_words(runs, largest)}")
    if largest:
        yield tiles(tile(change, f" in {letter}" * (len(runs) > 2)) for letter, change in largest)


def tile(change: Change, where: str) -> Tile:
    before, after = (value.replace(" ", "\N{NO-BREAK SPACE}") for value in change.values)
    if math.isinf(change.size):
        return Tile(change.title, after + where, f"{before} in A")
    return Tile(change.title + where, change.text, f"{before} → {after}")


def results(runs: list[Run]) -> Parts:
    rows = [[changes[0].title, changes[0].values[0],
             *(cell for change in changes for cell in (change.values[1], change.text))]
            for changes in ranked_changes(runs)]
    if rows:
        first, *others = run_names(runs)
        headings = [cell for name in others for cell in (name, "Change")]
        yield table(["Result", first, *headings], rows)
        yield note("Changes are from A, and the largest come first. Parts of the energy, and "
                   "results that restate a setting, follow the others.")


def verdicts(runs: list[Run]) -> Parts:
    def row(letter: str, run: Run) -> list[str]:
        tone, word, detail = verdict_of(run)
        return [letter, run.path.name, run.name, badge(tone, word), detail]

    def judged(run: Run) -> dict[str, Html]:
        return {check.text: tag("span", pass_or_fail(check.passed), " ", value)
                for check, value in zip(run.checks, checked_values(run))}

    yield table(["Run", "File", "Scenario", "Result", ""], (row(*each) for each in lettered(runs)))
    columns = list(map(judged, runs))
    failed = [check.text for run in runs for check in run.checks if not check.passed]
    if texts := list(dict.fromkeys(failed + [text for column in columns for text in column])):
        yield table(["Check", *run_names(runs)], (
            [text, *(column.get(text, "–") for column in columns)] for text in texts[:MAX_CHECKS]))


def warnings(runs: list[Run]) -> Parts:
    for name, run in zip(run_names(runs), runs):
        yield tag("h3", name)
        yield from remarks.parts(run)


def scenarios(runs: list[Run]) -> Parts:
    for name, run in zip(run_names(runs), runs):
        yield tag("h3", name)
        yield from provenance.parts(run)

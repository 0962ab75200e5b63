"""Progress of slow work, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from bayesver.core.notices import notice
from bayesver.core.presenting import presenter

if TYPE_CHECKING:
    import rich.progress

Progress = Callable[[str, int, int | None], None]
"""Called with the stage's code, the steps done and the steps in all, if known."""


def unreported(stage: str, done: int, total: int | None) -> None:
    """The Progress for when nobody is watching."""


@contextmanager
def progress_bar(shown: bool) -> Iterator[Progress]:
    """A bar that appears at the first report and is wiped at the end."""
    bars: list[rich.progress.Progress] = []

    def report(stage: str, done: int, total: int | None) -> None:
        label = presenter().label(notice(f"stage_{stage}"))
        if not bars:
            import rich.console
            import rich.progress

            bar = rich.progress.Progress(
                console=rich.console.Console(stderr=True), transient=True, redirect_stdout=False
            )
            bars.append(stack.enter_context(bar))
            bar.add_task(label, total=None)
        bars[0].update(bars[0].task_ids[0], description=label, completed=done, total=total)

    with ExitStack() as stack:
        yield report if shown else unreported

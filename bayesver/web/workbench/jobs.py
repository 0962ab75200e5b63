"""Work in hand. Each kind of question has a lane, and a newer question in a lane stops the older one."""

from dataclasses import dataclass, field


class Superseded(Exception):
    """Nobody is waiting for this answer any more."""


@dataclass
class Job:
    stage: tuple[str, int, int | None] | None = None
    is_wanted: bool = True

    def progress(self, stage: str, done: int, total: int | None) -> None:
        if not self.is_wanted:
            raise Superseded
        self.stage = stage, done, total


@dataclass
class Jobs:
    lanes: dict[str, Job] = field(default_factory=dict)

    def start(self, lane: str) -> Job:
        if lane in self.lanes:
            self.lanes[lane].is_wanted = False
        self.lanes[lane] = job = Job()
        return job

    def stop_all(self) -> None:
        for job in list(self.lanes.values()):
            job.is_wanted = False

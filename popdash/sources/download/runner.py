"""One download from start to end: each source in turn, stored as soon as it is checked."""

import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from popdash.dataset import Dataset, Settings, is_dataset, read_dataset, update_dataset
from popdash.dataset.schema import TABLES
from popdash.dataset.states import STATES, state_name
from popdash.errors import DatasetError
from popdash.i18n import Message, msg, some
from popdash.sources.download.checks import labels
from popdash.sources.download.client import Client
from popdash.sources.download.failures import Cancelled
from popdash.sources.download.job import Delivery, Job
from popdash.sources.download.merge import merged
from popdash.sources.download.plan import SOURCES
from popdash.sources.download.status import (
    FetchStatus,
    SourceStatus,
    cancel_flag,
    stopped,
    stored_status,
    workspace,
    write_status,
)

RESUME_SECONDS = 7 * 24 * 3600
REPORT_SECONDS = 0.3


def planned(folder: Path, states: tuple[str, ...], names: Sequence[str], *, restart: bool) -> FetchStatus:
    """What there is to do: all of it, or what a recent unfinished download of the same states left."""
    status = FetchStatus(states, {name: SourceStatus() for name in names})
    last = stored_status(folder)
    recent = last and not last.complete and time.time() - last.started < RESUME_SECONDS
    if last and recent and not restart and (last.states, list(last.sources)) == (states, list(names)):
        if is_dataset(folder):
            status.sources |= {name: s for name, s in last.sources.items() if s.outcome == "done"}
            status.ready = last.ready
        status.started = last.started
    else:
        shutil.rmtree(workspace(folder) / "replies", ignore_errors=True)
    cancel_flag(folder).unlink(missing_ok=True)
    return status


def _automatic_name(states: Sequence[str]) -> str:
    if len(states) == 1:
        return state_name(states[0])
    return "Brasil" if len(states) > len(STATES) // 2 else ", ".join(states)


def _with(dataset: Dataset | None, deliveries: Sequence[Delivery]) -> Dataset:
    old = new = dataset or Dataset(Settings(""), TABLES["areas"].empty())
    for delivery in deliveries:
        new, _ = merged(new, delivery)
    # A name that the user chose stays; one that only listed the states follows them.
    if old.settings.name == _automatic_name(old.states):
        return replace(new, settings=replace(new.settings, name=_automatic_name(new.states)))
    return new


@dataclass(eq=False)
class _Taken:
    """A source's checked deliveries, not stored yet."""

    name: str
    job: Job
    deliveries: list[Delivery]


class Download:
    """Use it while holding `sole_downloader`."""

    def __init__(
        self, folder: Path, status: FetchStatus, mirror: str | None, report: Callable[[FetchStatus], None]
    ) -> None:
        self.folder, self.status, self.report = folder, status, report
        self.client = Client(mirror, self._heed)

    def run(self) -> FetchStatus:
        self.status.phase = "running"
        todo = [name for name, source in self.status.sources.items() if source.outcome != "done"]
        essentials = [name for name in todo if SOURCES[name].essential]
        try:
            self._publish()
            with closing(self.client):
                for names in [essentials, *([name] for name in todo if name not in essentials)]:
                    self._stage(names)
            self.status.phase = "finished"
        except (Cancelled, KeyboardInterrupt):
            stopped(self.status, "cancelled")
        finally:
            if self.status.active:
                stopped(self.status, "interrupted")
            cancel_flag(self.folder).unlink(missing_ok=True)
            write_status(self.folder, self.status)
        self.report(self.status)
        return self.status

    def _publish(self) -> None:
        self.status.received = self.client.received
        write_status(self.folder, self.status)
        self.report(self.status)

    def _heed(self) -> None:
        if cancel_flag(self.folder).exists():
            raise Cancelled
        if time.time() - self.status.updated > REPORT_SECONDS:
            self._publish()

    def _stage(self, names: Sequence[str]) -> None:
        """Download these sources, and store them in one write."""
        dataset = read_dataset(self.folder) if is_dataset(self.folder) else _with(None, [])
        taken = []
        for name in names:
            states = self.status.states
            if name != "municipalities":
                states = tuple(state for state in states if state in dataset.states)
            if not states:
                self.status.sources[name] = SourceStatus("skipped")
                continue
            dataset, one = self._take(name, states, dataset)
            taken.append(one)
        deliveries = [delivery for one in taken for delivery in one.deliveries]
        try:
            if deliveries:
                dataset = update_dataset(self.folder, lambda old: _with(old, deliveries))
            self.status.ready = any(len(dataset.enumerations(state)) > 1 for state in self.status.states)
        except DatasetError as error:
            for one in taken:
                one.job.reject(error.message)
                one.deliveries.clear()
        for one in taken:
            self._settle(one)
        self._publish()

    def _replies(self, name: str) -> Path:
        return workspace(self.folder) / "replies" / name

    def _take(self, name: str, states: tuple[str, ...], dataset: Dataset) -> tuple[Dataset, _Taken]:
        progress = self.status.sources[name] = SourceStatus("running")

        def advance(share: float) -> None:
            progress.share = max(progress.share, share)

        self._publish()
        self.client.begin(self._replies(name))
        job, deliveries, kept = Job(self.client, states, dataset, advance), [], set()
        try:
            with job.part():
                for delivery in SOURCES[name].get(job):
                    dataset, theirs = merged(dataset, delivery)
                    deliveries += [delivery] if len(delivery.rows) else []
                    kept |= theirs
        finally:
            if job.suspect:
                shutil.rmtree(self._replies(name), ignore_errors=True)
        if unlisted := sorted(set(self.status.states) - set(states)):
            job.problems.append(msg("The list has no municipality of {states}.", states=some(unlisted)))
        if kept:
            job.notes.append(msg("Your own rows were kept for {cells}.", cells=labels(sorted(kept))))
        progress.share = 1.0
        return dataset, _Taken(name, job, deliveries)

    def _settle(self, taken: _Taken) -> None:
        job, progress = taken.job, self.status.sources[taken.name]
        # Only parentage can rightly be empty: some states have made no new municipality.
        if not (taken.deliveries or job.problems or job.notes or taken.name == "parentage"):
            job.problems.append(msg("The service has no figures for these states."))
        if job.unpublished:
            job.notes.append(msg("Nothing is published for {years}.", years=some(sorted(job.unpublished))))
        progress.problems, progress.notes = _each_once(job.problems), _each_once(job.notes)
        progress.outcome = "done" if not job.problems else "partial" if taken.deliveries else "failed"
        if job.suspect or not job.problems:
            shutil.rmtree(self._replies(taken.name), ignore_errors=True)


def _each_once(messages: list[Message]) -> list[Message]:
    """One sentence for all the parts that failed alike: a host that is down fails 27 states."""
    parts: dict[str, tuple[Message, list[object]]] = {}
    for message in messages:
        labelled = set(message.values) == {"part", "problem"}
        problem = message.values["problem"] if labelled else message
        listed = parts.setdefault(repr(problem), (problem, []))[1]
        listed += [message.values["part"]] if labelled else []
    return [
        msg("{part}: {problem}", part=some(listed), problem=problem) if listed else problem
        for problem, listed in parts.values()
    ]

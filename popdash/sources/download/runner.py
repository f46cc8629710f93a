"""One download from start to end: the copies, then the publishers, each source stored once it is checked."""

import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from popdash.dataset import Dataset, Settings, is_dataset, read_dataset, update_dataset
from popdash.dataset.schema import TABLES
from popdash.dataset.states import STATES, state_name
from popdash.errors import DatasetError, PopdashError
from popdash.i18n import Message, msg, some
from popdash.sources.download import reach
from popdash.sources.download.checks import labels, say_if_short
from popdash.sources.download.client import Client
from popdash.sources.download.copies.replacing import disagreement, missing_years, verdict
from popdash.sources.download.copies.shelf import Shelf
from popdash.sources.download.failures import Cancelled, logged_to
from popdash.sources.download.job import Delivery, Job
from popdash.sources.download.merge import merged
from popdash.sources.download.plan import SOURCES, published_years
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


def asked_for(
    states: tuple[str, ...], names: Sequence[str], *, copies: bool, publishers: bool
) -> FetchStatus:
    """A download with nothing done yet."""
    if not (copies or publishers):
        raise PopdashError(msg("Without the copies and the publishers, there is nothing to download."))
    first = {name: SourceStatus() for name in names if copies and publishers and SOURCES[name].copy}
    return FetchStatus(states, {name: SourceStatus() for name in names}, copies=first, publishers=publishers)


def planned(folder: Path, status: FetchStatus, *, restart: bool) -> FetchStatus:
    """What there is to do: all that is asked for, or what a recent unfinished download of the same left."""
    last = stored_status(folder)
    recent = last and not last.complete and time.time() - last.started < RESUME_SECONDS
    if last and recent and not restart and (last.states, last.request) == (status.states, status.request):
        if is_dataset(folder):
            status.sources |= {name: s for name, s in last.sources.items() if s.outcome == "done"}
            status.copies |= {
                name: copy
                for name, copy in last.copies.items()
                if "done" in (copy.outcome, last.sources[name].outcome)
            }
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
class _Part:
    """The copies' turn or the publishers', and where its progress is recorded."""

    sources: dict[str, SourceStatus]
    copies: bool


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
        self.shelf = Shelf(self.client)

    def run(self) -> FetchStatus:
        self.status.phase = "running"
        try:
            self._publish()
            with closing(self.client), logged_to(workspace(self.folder) / "log.txt"):
                self._both_parts()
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

    def _both_parts(self) -> None:
        status = self.status
        hosts = reach.HOSTS if status.publishers else (reach.COPIES_HOST,)
        status.offline = reach.no_network(hosts, self.client.mirror, self._heed)
        if status.offline:
            for source in status.every_turn:
                if source.outcome == "waiting":
                    source.outcome, source.problems = "failed", [status.offline]
            return
        for part in (_Part(status.copies, copies=True), _Part(status.sources, copies=not status.publishers)):
            todo = [name for name, source in part.sources.items() if source.outcome == "waiting"]
            essentials = [name for name in todo if SOURCES[name].essential]
            for names in filter(None, [essentials, *([name] for name in todo if name not in essentials)]):
                self._stage(part, names)

    def _publish(self) -> None:
        self.status.received = self.client.received
        write_status(self.folder, self.status)
        self.report(self.status)

    def _heed(self) -> None:
        if cancel_flag(self.folder).exists():
            raise Cancelled
        if time.time() - self.status.updated > REPORT_SECONDS:
            self._publish()

    def _stage(self, part: _Part, names: Sequence[str]) -> None:
        """Download these sources, and store them in one write."""
        dataset = read_dataset(self.folder) if is_dataset(self.folder) else _with(None, [])
        taken = []
        for name in names:
            states = self.status.states
            if name != "municipalities":
                states = tuple(state for state in states if state in dataset.states)
            if not states:
                part.sources[name] = SourceStatus("skipped")
                continue
            dataset, one = self._take(part, name, states, dataset)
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
            self._settle(part, one)
            if not part.copies and one.name in self.status.copies:
                self._weigh(one.name, dataset)
        self._publish()

    def _replies(self, part: _Part, name: str) -> Path:
        return workspace(self.folder) / "replies" / (f"copy-{name}" if part.copies else name)

    def _take(
        self, part: _Part, name: str, states: tuple[str, ...], dataset: Dataset
    ) -> tuple[Dataset, _Taken]:
        progress = part.sources[name] = SourceStatus("running")

        def advance(share: float) -> None:
            progress.share = max(progress.share, share)

        self._publish()
        self.client.begin(self._replies(part, name))
        job, deliveries, kept = Job(self.client, states, dataset, advance), [], set()
        try:
            with job.part():
                copy = SOURCES[name].copy if part.copies else None
                for delivery in copy(job, self.shelf) if copy else SOURCES[name].get(job):
                    if note := disagreement(dataset, delivery):
                        job.notes.append(note)
                    dataset, theirs = merged(dataset, delivery)
                    say_if_short(job, dataset, delivery)
                    deliveries += [delivery] if len(delivery.rows) else []
                    kept |= theirs
        finally:
            if job.suspect:
                shutil.rmtree(self._replies(part, name), ignore_errors=True)
        if unlisted := sorted(set(self.status.states) - set(states)):
            job.problems.append(msg("The list has no municipality of {states}.", states=some(unlisted)))
        if kept:
            job.notes.append(msg("Your own rows were kept for {cells}.", cells=labels(sorted(kept))))
        progress.share = 1.0
        return dataset, _Taken(name, job, deliveries)

    def _settle(self, part: _Part, taken: _Taken) -> None:
        job, progress = taken.job, part.sources[taken.name]
        # Only parentage can rightly be empty: some states have made no new municipality.
        if not (taken.deliveries or job.problems or job.notes or taken.name == "parentage"):
            job.problems.append(msg("The service has no figures for these states."))
        if job.unpublished:
            job.notes.append(msg("Nothing is published for {years}.", years=some(sorted(job.unpublished))))
        progress.problems, progress.notes = _each_once(job.problems), _each_once(job.notes)
        progress.outcome = "done" if not job.problems else "partial" if taken.deliveries else "failed"
        if job.suspect or not job.problems:
            shutil.rmtree(self._replies(part, taken.name), ignore_errors=True)

    def _weigh(self, name: str, dataset: Dataset) -> None:
        status, missing = self.status, []
        if published := published_years(name):
            table, years = published
            missing = missing_years(dataset, table, status.states, years)
        status.sources[name] = verdict(status.sources[name], status.copies[name], missing)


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

"""The few facts that tell one piece from another."""

from msgspec import Struct

from notewright.batch.tasks import Task
from notewright.files.facts import PieceFacts
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import Note
from notewright.model.score import Score, Stage
from notewright.pipeline import stages
from notewright.sequencer.ramps import tempo_map_of


class Summary(Struct, frozen=True):
    title: str
    key: str | None
    meter: str | None
    voices: int
    notes: int  # as played, with repeats but with no ornaments or accompaniment
    seconds: float
    rhythm: str | None
    composer: str | None


class Summarise(Task[Summary], frozen=True):
    def make(self, score: Score, report: Report) -> Summary:
        bare = self.options.having(accompaniment=False, ornaments=False)
        played = stages.as_played(score, bare, report)
        notes = list(played.events(Note))
        end = max((note.time + note.length for note in notes), default=ZERO)
        facts = PieceFacts.of(score)
        return Summary(
            facts.title,
            facts.key_name,
            facts.meter_name,
            len(score.tracks) if score.stage is Stage.WRITTEN else _voices(score),
            len(notes),
            round(tempo_map_of(played, report).seconds_at(end), 3),
            facts.rhythm,
            facts.composer,
        )


def _voices(score: Score) -> int:
    """Each channel of each track is one, as a file of type 0 has all its players in one track."""
    return sum(len({e.channel for e in t.events if isinstance(e, Note)}) for t in score.tracks)

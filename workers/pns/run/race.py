"""Which method makes the next round of a search, and how long its runs are.

The entrants share the work evenly at first, and then the one that has done best gets all of it.
"""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.pns.tune.plan import SearchPlan

RACING_SHARE = 0.12  # of all the work
GUIDED_RACING_SHARE = 0.3  # moves within groups lose short runs that they would win if longer
LENGTHENING = 2  # of the runs, from one round to the next
LONGEST_SHARE = 1 / 3  # of all the work, for one round
# Runs that find the best value again are long enough, unless they are this little of the work.
SHORTEST_SHARE, SHORTEST_SECONDS = 1 / 64, 0.03
GRACE_ROUNDS = 3


@dataclass
class Track:
    """How one entrant has fared. Seconds are counted."""

    length: int = 0
    """Of the runs of its latest round."""
    seconds: float = 0.0
    """Of that round."""
    grace: int = 0
    """The rounds that may still miss the best value before runs grow longer."""
    spent: float = 0.0
    top: float = -np.inf
    hits: int = 0
    """Its runs that reached `top`."""

    def note(self, scores: Array, tie: float) -> None:
        if scores.max() > self.top + tie:
            self.top, self.hits = float(scores.max()), 0
        self.hits += int((scores >= self.top - tie).sum())


def next_entrant(plan: SearchPlan, tracks: list[Track], spent: float, left: float) -> int:
    ready = [place for place, entrant in enumerate(plan.entrants) if entrant.waits <= spent]
    untried = [place for place in ready if not (tracks[place].length or plan.entrants[place].waits)]
    if untried:
        return untried[0]
    top = max(track.top for track in tracks)
    leaders = [place for place in ready if tracks[place].top >= top - plan.model.tie(top)]
    guided = not all(entrant.method.complete for entrant in plan.entrants)
    if spent < (GUIDED_RACING_SHARE if guided else RACING_SHARE) * (spent + left) or not leaders:
        return min(ready, key=lambda place: tracks[place].spent)
    # Tempering joins late and is slow to repeat itself, so it has to win outright.
    prompt = [place for place in leaders if not plan.entrants[place].waits]
    return max(prompt or leaders, key=lambda place: tracks[place].hits / tracks[place].spent)


def next_length(track: Track, shortest: int, spent: float, left: float) -> int:
    """A run that is cut short never gets cold, so the last round is made to fit."""
    if not track.length:
        return shortest
    long_enough = track.seconds >= max(SHORTEST_SHARE * spent, SHORTEST_SECONDS)
    seconds = track.seconds * (1 if track.grace and long_enough else LENGTHENING)
    seconds = min(seconds, LONGEST_SHARE * (spent + left))
    if left < 1.5 * seconds:
        seconds = left
    return max(shortest, round(track.length * seconds / track.seconds))

"""Reading a chip in whichever script it is in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from detection.neural.network import Weights
from detection.pixels import Explain, Image
from detection.recognizers import NOTHING, Reading
from detection.scripts.classifier import Classifier
from detection.scripts.files import all_heads, scripts_chosen
from detection.scripts.head import Head
from detection.scripts.mixing import with_latin_of
from detection.scripts.names import BASE, SCRIPTS
from detection.scripts.symbols import could_be_twins
from detection.scripts.voting import Prior, Vote

# A line counts towards the prior if the classifier and its reader are both this sure without one.
_SURE = 0.9
# In heights of the chip.
_SHORTEST_LINE, _SHORTEST_CLEAR_LINE = 2, 2.5
# A logo or a face can look like a letter or two. This much keeps it from bringing in a new one.
_DOUBT_OF_SHORT_LINE = 0.1
# Half a line may hold only a letter or two, which could be of several scripts.
_RESEMBLES = 0.02
# The mean certainty of a script's own letters at which a head's reading is evidence of that script.
_CONVINCING = 0.8


@dataclass(frozen=True, slots=True)
class ScriptRecognizer:
    """The tiny recognizer, with a head for each script that it lacks. A head loads when it is first needed.

    As made by `of`, it judges every chip alone and may be shared. `for_video` and `for_track` give
    recognizers that remember what they read, each for one thread.
    """

    classifier: Classifier
    heads: Mapping[str, Head]
    chosen: tuple[str, ...] | None = None
    prior: Prior | None = None
    vote: Vote | None = None

    @classmethod
    def of(
        cls, lang: str | None = None, models: str | None = None, device: str = "cpu"
    ) -> "ScriptRecognizer":
        chosen = None if lang is None else tuple(scripts_chosen(lang, models))
        paths = {name: path for name, path in all_heads(models).items() if not chosen or name in chosen}
        heads = {name: Head(Weights(path), device) for name, path in paths.items()}
        return cls(Classifier(device), heads, chosen)

    def for_video(self) -> "ScriptRecognizer":
        return replace(self, prior=Prior(self.chosen))

    def for_track(self, first: Reading) -> "ScriptRecognizer":
        """All views of one line vote on its script, the one that gave the first reading too."""
        vote = Vote()
        vote.add({first.script or BASE: first.confidence if first.text else 0})
        return replace(self, vote=vote)

    @property
    def leading_script(self) -> str:
        return self.prior.leading if self.prior else BASE

    @property
    def expects_other_scripts(self) -> bool:
        return bool(self.prior and self.prior.is_mixed)

    @property
    def unread_lines(self) -> int:
        """How many clear lines of the video were in a script that has no head."""
        return self.prior.count_except([BASE, *self.heads]) if self.prior else 0

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        if min(chip.shape[:2]) < 2:
            return NOTHING
        prior, vote = self.prior or Prior(self.chosen), self.vote or Vote()
        if chip.shape[1] < _SHORTEST_LINE * len(chip):
            vote.add({BASE: _DOUBT_OF_SHORT_LINE})
        if vote.is_settled(prior):
            return self._read_as_voted(chip, self.classifier.read(chip, explain), BASE, prior)
        base, probabilities = self.classifier.read_and_classify(chip, explain)
        vote.add(probabilities)
        voted = vote.winner(prior)
        # A track may vote for a user's script, which the classifier cannot confirm.
        is_new = voted in SCRIPTS and not SCRIPTS[voted].is_latin and not prior.has_shown(voted)
        if is_new and is_long_enough(chip) and not self._is_text_throughout(chip, voted):
            return base
        reading = self._read_as_voted(chip, base, voted, prior, probabilities[BASE])
        script = reading.script or BASE
        is_clear = not reading.text or (reading.confidence >= _SURE and not could_be_twins(reading.text))
        if not self.vote and is_clear and is_long_enough(chip) and probabilities.get(script, 1) >= _SURE:
            prior.add(script)
        return reading

    def _is_text_throughout(self, chip: Image, script: str) -> bool:
        """A few windows in a wall pass for letters of some scripts, such as Hebrew."""
        middle = chip.shape[1] // 2
        halves = map(self.classifier.read_and_classify, (chip[:, :middle], chip[:, middle:]))
        return all(chances[script] >= _RESEMBLES or base.confidence >= _SURE for base, chances in halves)

    def _read_as_voted(
        self, chip: Image, base: Reading, script: str, prior: Prior, chance_of_base: float = 1
    ) -> Reading:
        names = [script] if script in self.heads else []
        if script != BASE or base.confidence < _SURE:
            # A user's head may be for a script that the classifier never saw.
            names += [name for name in self.heads if name not in SCRIPTS]
        is_doubtful = base.weakest < _SURE or chance_of_base < 0.5
        if script == BASE and is_doubtful and self.leading_script in self.heads:
            # The classifier cannot place one short word, alone or among digits.
            names.append(self.leading_script)
        readings = [replace(self.heads[name].read(chip), script=name) for name in dict.fromkeys(names)]
        needed = (each for each in readings if _needs_its_head(each, script, prior))
        best = max(needed, key=lambda each: each.confidence, default=None)
        if best and (best.script == script or best.confidence > base.confidence):
            return with_latin_of(base, best, len(chip))
        if script != BASE and script not in self.heads:
            return replace(NOTHING, script=script)
        return base


def is_long_enough(chip: Image) -> bool:
    """To tell something about the scripts of a whole video."""
    return bool(chip.shape[1] >= _SHORTEST_CLEAR_LINE * len(chip))


def _needs_its_head(reading: Reading, voted: str, prior: Prior) -> bool:
    """PP-OCRv6 reads Latin letters and digits better than any head.

    A head takes an accent that it does not know for a letter of its own, though without certainty. So where
    the vote is against it, or may have mistaken Portuguese for Vietnamese, those letters must be convincing.
    """
    name = reading.script or BASE
    script = SCRIPTS.get(name)
    if script is None or (script.is_latin and prior.expects(name)):
        return not reading.text.isascii()
    marks = zip(reading.text, reading.certainties, strict=True)
    own = [certainty for letter, certainty in marks if script.count_letters(letter)]
    return bool(own) and ((name == voted and not script.is_latin) or fmean(own) >= _CONVINCING)

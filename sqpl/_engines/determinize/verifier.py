"""The global conflict check: ask SAT for an assignment on which a function breaks a clause."""

from random import Random

import numpy as np

from sqpl._engines.determinize.functions import Circuits
from sqpl._engines.determinize.settings import Settings
from sqpl._engines.determinize.trail import FunctionTrail
from sqpl._engines.determinize.work import Meter
from sqpl._formula.aig import FALSE
from sqpl._formula.pcnf import Pcnf
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat


class Verifier:
    """Looks only inside the current case. What it finds replaces the oldest sample."""

    def __init__(self, trail: FunctionTrail, circuits: Circuits, settings: Settings) -> None:
        self._trail = trail
        self._circuits = circuits
        self._settings = settings
        self._universals = [trail.forced[index] >> 1 for index in range(trail.universals)]
        self._domain: list[int] = []
        self._safe = {FALSE}
        self._most_variables = settings.solver_growth * len(trail.level)
        self.meter = Meter()
        self.found = 0
        self._renew()

    def confine(self, domain: list[int]) -> bool:
        """Move every sample to where all these circuits are true. Return False if there is none."""
        if domain[:-1] != self._domain:
            self._safe = {FALSE}
        self._domain = domain
        self._renew()
        if not self.meter.solve(self._encoder.sat, []):
            return False
        self._keep_model(self._trail.every_sample)
        return True

    def find_conflict(self) -> bool:
        """Check the rest of the trail, and leave a conflict in the samples if there is one."""
        trail = self._trail
        built = map(self._circuits.build, range(trail.checked, trail.size))
        suspects = [broken for broken in dict.fromkeys(built) if broken not in self._safe]
        if suspects and self._any_possible(suspects):
            self._keep_model(1 << self.found % self._settings.samples)
            self.found += 1
            if self._encoder.sat.variables > self._most_variables:
                self._renew()
            return True
        self._safe.update(suspects)
        trail.checked = trail.size
        return False

    def _any_possible(self, suspects: list[int]) -> bool:
        # Asking for any conflict finds an easy one without first ruling out the hard ones. Proofs
        # go better one at a time, from the bottom, where each is a lemma for the next.
        sat = self._encoder.sat
        literals = [self._encoder.literal(broken) for broken in suspects]
        if self._settings.joint_conflicts:
            some = sat.new_variable()
            sat.add([-some, *literals])
            answer = self.meter.solve(sat, [some], self._settings.joint_conflicts)
            if answer is not None:
                return answer
        for broken, literal in zip(suspects, literals, strict=True):
            if self.meter.solve(sat, [literal]):
                return True
            sat.add([-literal])
            self._safe.add(broken)
        return False

    def _renew(self) -> None:
        """Start a new solver, since the gates of undone functions slow down every call."""
        self._encoder = Encoder(self._circuits.aig, Sat("bounded"))
        for literal in self._domain:
            self._encoder.sat.add([self._encoder.literal(literal)])

    def _keep_model(self, bits: int) -> None:
        model = self._encoder.sat.model()
        numbers = self._encoder.numbers
        for variable in self._universals:
            if numbers[variable]:
                self._trail.set_sample(bits, variable, model[numbers[variable] - 1] > 0)
        self._trail.resimulate()


class WitnessedVerifier(Verifier):
    """Looks only where a second copy of the matrix can be true. `free.py` has the rule."""

    def __init__(
        self,
        formula: Pcnf,
        trail: FunctionTrail,
        circuits: Circuits,
        settings: Settings,
        random: Random,
    ) -> None:
        self._formula = formula
        self._random = random
        self._final = trail.universals  # The trail up to here needs no decision and no case.
        super().__init__(trail, circuits, settings)
        self._most_variables *= 2

    def draw_samples(self) -> bool:
        """Put each sample where the matrix can be true. Return False if that is nowhere."""
        sat = self._encoder.sat
        numbers = [self._encoder.literal(2 * variable) for variable in self._universals]
        for sample in range(self._settings.samples):
            sat.prefer([number if self._random.getrandbits(1) else -number for number in numbers])
            if not sat.solve():
                return False
            self._keep_model(1 << sample)
        self._renew()
        return True

    def find_conflict(self) -> bool:
        trail = self._trail
        if trail.depth:
            return super().find_conflict()
        for index in range(trail.checked, trail.size):
            self._circuits.build(index)
        self._tie_witness(self._final, trail.size)
        self._final = trail.checked = trail.size
        return False

    def _renew(self) -> None:
        super()._renew()
        formula, encoder = self._formula, self._encoder
        self._witness = [0] + [
            encoder.literal(2 * variable) if is_universal else encoder.sat.new_variable()
            for variable, is_universal in enumerate(formula.universal[1:].tolist(), 1)
        ]
        literals = np.take(self._witness, np.abs(formula.literals)) * np.sign(formula.literals)
        encoder.sat.add_all(Pcnf(formula.levels, literals, formula.starts).clauses())
        self._tie_witness(self._trail.universals, self._final)

    def _tie_witness(self, start: int, end: int) -> None:
        for index in range(start, end):
            variable = self._trail.forced[index] >> 1
            one, other = self._witness[variable], self._circuits.function[variable]
            other = self._encoder.literal(other)
            self._encoder.sat.add_all([[-one, other], [one, -other]])

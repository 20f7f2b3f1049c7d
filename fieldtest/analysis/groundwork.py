"""What one more run cannot change: the bridge as drawn, its ratings, and the runs that are already reduced."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from fieldtest.analysis.expectations import expectation_of
from fieldtest.analysis.rating_models import begin_as_drawn
from fieldtest.job.folder import Job
from fieldtest.models import build_model
from fieldtest.models.catalogue import default_model_name
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.interface import WholeModel
from fieldtest.processing.expectation import Expectation
from fieldtest.rating import RatingSet, check_rating_inputs
from fieldtest.second_core import Tasks

if TYPE_CHECKING:
    from fieldtest.processing.reduction import KeptRuns


@dataclass(frozen=True, eq=False)
class Groundwork:
    """`premises` is all that it was made from."""

    premises: object
    model: WholeModel
    expectation: Expectation
    runs: KeptRuns | None

    @classmethod
    def of(
        cls, job: Job, model: str | None = None, earlier: Groundwork | None = None, once: bool = False
    ) -> Groundwork:
        """The `earlier` one, if nothing but the job's runs has changed.

        One that serves only `once` keeps no runs, and so is spared reading their files through to know them again.
        """
        described = job.bridge, job.rig, job.test.model_copy(update={"runs": ()})
        # A key that is left out may mean something other than its default.
        premises = model, [(part.model_dump(), part.model_dump(exclude_unset=True)) for part in described]
        if earlier and earlier.premises == premises:
            return earlier
        check_rating_inputs(job.bridge)
        drawn = build_model(job.bridge, model or job.test.calibration.model)
        usual = (
            drawn if isinstance(drawn, FiniteElementModel) and drawn.name == default_model_name(job.bridge) else None
        )
        from fieldtest.processing.reduction import KeptRuns

        return cls(premises, drawn, expectation_of(job, usual), None if once else KeptRuns())

    @cached_property
    def ratings(self) -> Tasks[RatingSet]:
        """They begin when they are first asked for."""
        return begin_as_drawn(self.model)

    def drawn(self) -> WholeModel:
        """Without the modes of earlier work, from which a fit would start a little differently."""
        model = self.model
        return model.as_drawn() if isinstance(model, FiniteElementModel) else model

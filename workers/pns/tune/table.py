"""The tuner of each type of model."""

from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.problem.continuous import ContinuousModel
from workers.pns.problem.discrete import DiscreteModel
from workers.pns.problem.model import Model
from workers.pns.tune.binary import BinaryTuner
from workers.pns.tune.constrained import ConstrainedTuner
from workers.pns.tune.continuous import ContinuousTuner
from workers.pns.tune.discrete import DiscreteTuner
from workers.pns.tune.protocol import Tuner

TUNERS: dict[type[Model], Tuner] = {
    BinaryModel: BinaryTuner(),
    ConstrainedModel: ConstrainedTuner(),
    DiscreteModel: DiscreteTuner(),
    ContinuousModel: ContinuousTuner(),
}

# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
"""Contains all the data models used in inputs/outputs"""

from .absorbing_problem import AbsorbingProblem
from .annealing_schedule import AnnealingSchedule
from .annealing_schedule_type import AnnealingScheduleType
from .array_info import ArrayInfo
from .comparison import Comparison
from .components_target import ComponentsTarget
from .constraint import Constraint
from .constraint_terms import ConstraintTerms
from .continuous_problem import ContinuousProblem
from .coo_matrix import CooMatrix
from .discrete_problem import DiscreteProblem
from .exponential_density import ExponentialDensity
from .expression_density import ExpressionDensity
from .fault import Fault
from .fixed_point_problem import FixedPointProblem
from .found_group import FoundGroup
from .functional_target import FunctionalTarget
from .gaussian_density import GaussianDensity
from .get_array_format import GetArrayFormat
from .health import Health
from .ising_problem import IsingProblem
from .ising_problem_fixed_type_0 import IsingProblemFixedType0
from .ising_problem_sense import IsingProblemSense
from .job import Job
from .job_kind import JobKind
from .job_page import JobPage
from .job_status import JobStatus
from .katz_problem import KatzProblem
from .knapsack_problem import KnapsackProblem
from .knapsack_problem_fixed_type_0 import KnapsackProblemFixedType0
from .knapsack_problem_sense import KnapsackProblemSense
from .linear_system_problem import LinearSystemProblem
from .list_jobs_kind_type_0 import ListJobsKindType0
from .list_jobs_status_type_0 import ListJobsStatusType0
from .matrix_file import MatrixFile
from .matrix_file_format_type_0 import MatrixFileFormatType0
from .max_cut_problem import MaxCutProblem
from .max_cut_problem_fixed_type_0 import MaxCutProblemFixedType0
from .max_cut_problem_sense import MaxCutProblemSense
from .measurement import Measurement
from .measurement_terms import MeasurementTerms
from .measurements_density import MeasurementsDensity
from .mhar_changes import MharChanges
from .mhar_changes_bounds import MharChangesBounds
from .mhar_diagnostics import MharDiagnostics
from .mhar_options import MharOptions
from .mhar_options_directions import MharOptionsDirections
from .mhar_options_precision import MharOptionsPrecision
from .mhar_options_walk import MharOptionsWalk
from .mhar_quantiles import MharQuantiles
from .mhar_request import MharRequest
from .mhar_request_backend import MharRequestBackend
from .mhar_request_device import MharRequestDevice
from .mhar_resolved_options import MharResolvedOptions
from .mhar_resolved_options_density import MharResolvedOptionsDensity
from .mhar_resolved_options_directions import MharResolvedOptionsDirections
from .mhar_resolved_options_precision import MharResolvedOptionsPrecision
from .mhar_resolved_options_walk import MharResolvedOptionsWalk
from .mhar_result import MharResult
from .mhar_result_backend import MharResultBackend
from .mhar_result_walk import MharResultWalk
from .mhar_volume import MharVolume
from .model_file_problem import ModelFileProblem
from .model_file_problem_fixed_type_0 import ModelFileProblemFixedType0
from .model_file_problem_format_type_0 import ModelFileProblemFormatType0
from .model_file_problem_sense_type_0 import ModelFileProblemSenseType0
from .multiway_options import MultiwayOptions
from .multiway_options_guide import MultiwayOptionsGuide
from .multiway_options_method import MultiwayOptionsMethod
from .multiway_options_scaling import MultiwayOptionsScaling
from .multiway_options_transitions import MultiwayOptionsTransitions
from .multiway_request import MultiwayRequest
from .multiway_request_backend import MultiwayRequestBackend
from .multiway_request_device import MultiwayRequestDevice
from .multiway_result import MultiwayResult
from .multiway_result_backend import MultiwayResultBackend
from .multiway_result_method import MultiwayResultMethod
from .multiway_result_transitions import MultiwayResultTransitions
from .named_vector import NamedVector
from .named_vector_values import NamedVectorValues
from .notice import Notice
from .page_rank_problem import PageRankProblem
from .plot import Plot
from .plot_type import PlotType
from .plots import Plots
from .pns_diagnostics import PnsDiagnostics
from .pns_diagnostics_stopped_by_type_0 import PnsDiagnosticsStoppedByType0
from .pns_options import PnsOptions
from .pns_options_algorithm import PnsOptionsAlgorithm
from .pns_options_goal import PnsOptionsGoal
from .pns_options_sets_type_0 import PnsOptionsSetsType0
from .pns_request import PnsRequest
from .pns_request_backend import PnsRequestBackend
from .pns_request_device import PnsRequestDevice
from .pns_result import PnsResult
from .pns_result_algorithm import PnsResultAlgorithm
from .pns_result_backend import PnsResultBackend
from .pns_result_sense import PnsResultSense
from .polynomial_problem import PolynomialProblem
from .polynomial_problem_fixed_type_0 import PolynomialProblemFixedType0
from .polynomial_problem_sense import PolynomialProblemSense
from .polynomial_problem_vartype import PolynomialProblemVartype
from .polynomial_term import PolynomialTerm
from .polytope import Polytope
from .polytope_file import PolytopeFile
from .polytope_file_format_type_0 import PolytopeFileFormatType0
from .polytope_file_set_bounds_type_0 import PolytopeFileSetBoundsType0
from .polytope_set_bounds_type_0 import PolytopeSetBoundsType0
from .problem import Problem
from .progress import Progress
from .qubo_problem import QuboProblem
from .qubo_problem_fixed_type_0 import QuboProblemFixedType0
from .qubo_problem_sense import QuboProblemSense
from .queue_info import QueueInfo
from .queue_info_name import QueueInfoName
from .series import Series
from .shift import Shift
from .solution_target import SolutionTarget
from .stored_file import StoredFile
from .timings import Timings
from .top_target import TopTarget
from .uniform_density import UniformDensity
from .vertices import Vertices
from .vertices_set_bounds_type_0 import VerticesSetBoundsType0
from .worker_info import WorkerInfo
from .worker_info_queue import WorkerInfoQueue
from .worker_info_state import WorkerInfoState
from .workers import Workers

__all__ = (
    "AbsorbingProblem",
    "AnnealingSchedule",
    "AnnealingScheduleType",
    "ArrayInfo",
    "Comparison",
    "ComponentsTarget",
    "Constraint",
    "ConstraintTerms",
    "ContinuousProblem",
    "CooMatrix",
    "DiscreteProblem",
    "ExponentialDensity",
    "ExpressionDensity",
    "Fault",
    "FixedPointProblem",
    "FoundGroup",
    "FunctionalTarget",
    "GaussianDensity",
    "GetArrayFormat",
    "Health",
    "IsingProblem",
    "IsingProblemFixedType0",
    "IsingProblemSense",
    "Job",
    "JobKind",
    "JobPage",
    "JobStatus",
    "KatzProblem",
    "KnapsackProblem",
    "KnapsackProblemFixedType0",
    "KnapsackProblemSense",
    "LinearSystemProblem",
    "ListJobsKindType0",
    "ListJobsStatusType0",
    "MatrixFile",
    "MatrixFileFormatType0",
    "MaxCutProblem",
    "MaxCutProblemFixedType0",
    "MaxCutProblemSense",
    "Measurement",
    "MeasurementsDensity",
    "MeasurementTerms",
    "MharChanges",
    "MharChangesBounds",
    "MharDiagnostics",
    "MharOptions",
    "MharOptionsDirections",
    "MharOptionsPrecision",
    "MharOptionsWalk",
    "MharQuantiles",
    "MharRequest",
    "MharRequestBackend",
    "MharRequestDevice",
    "MharResolvedOptions",
    "MharResolvedOptionsDensity",
    "MharResolvedOptionsDirections",
    "MharResolvedOptionsPrecision",
    "MharResolvedOptionsWalk",
    "MharResult",
    "MharResultBackend",
    "MharResultWalk",
    "MharVolume",
    "ModelFileProblem",
    "ModelFileProblemFixedType0",
    "ModelFileProblemFormatType0",
    "ModelFileProblemSenseType0",
    "MultiwayOptions",
    "MultiwayOptionsGuide",
    "MultiwayOptionsMethod",
    "MultiwayOptionsScaling",
    "MultiwayOptionsTransitions",
    "MultiwayRequest",
    "MultiwayRequestBackend",
    "MultiwayRequestDevice",
    "MultiwayResult",
    "MultiwayResultBackend",
    "MultiwayResultMethod",
    "MultiwayResultTransitions",
    "NamedVector",
    "NamedVectorValues",
    "Notice",
    "PageRankProblem",
    "Plot",
    "Plots",
    "PlotType",
    "PnsDiagnostics",
    "PnsDiagnosticsStoppedByType0",
    "PnsOptions",
    "PnsOptionsAlgorithm",
    "PnsOptionsGoal",
    "PnsOptionsSetsType0",
    "PnsRequest",
    "PnsRequestBackend",
    "PnsRequestDevice",
    "PnsResult",
    "PnsResultAlgorithm",
    "PnsResultBackend",
    "PnsResultSense",
    "PolynomialProblem",
    "PolynomialProblemFixedType0",
    "PolynomialProblemSense",
    "PolynomialProblemVartype",
    "PolynomialTerm",
    "Polytope",
    "PolytopeFile",
    "PolytopeFileFormatType0",
    "PolytopeFileSetBoundsType0",
    "PolytopeSetBoundsType0",
    "Problem",
    "Progress",
    "QuboProblem",
    "QuboProblemFixedType0",
    "QuboProblemSense",
    "QueueInfo",
    "QueueInfoName",
    "Series",
    "Shift",
    "SolutionTarget",
    "StoredFile",
    "Timings",
    "TopTarget",
    "UniformDensity",
    "Vertices",
    "VerticesSetBoundsType0",
    "WorkerInfo",
    "WorkerInfoQueue",
    "WorkerInfoState",
    "Workers",
)

"""Every warning code. A result is `converged` unless one of its warnings is a failed check."""

from typing import Literal

FailedCheck = Literal[
    # Of chains
    "low_ess",
    "too_few_draws",
    # mhar
    "nearly_dependent",
    "not_converged",
    "not_uniform",
    "off_plane",
    "volume_not_converged",
    # multiway
    "error_not_reached",
    "few_walks",
    "hidden_variance",
    "infinite_variance",
    "near_zero",
    "never_scored",
    "tolerance_not_reached",
    "truncation_bias",
    "unchecked",
    # pns
    "biased",
    "lost_mode",
    "not_connected",
    "not_mixed",
    "target_missed",
    "unconfirmed",
]

Remark = Literal[
    # Of any job
    "cpu_fallback",
    "device_memory",
    "fewer_shards",
    "unused_option",
    # Of files
    "both_triangles",
    "columns_skipped",
    "counted_from_zero",
    "default_bounds",
    "duplicate_entries",
    "encoding_guessed",
    "integers_relaxed",
    "labels_unused",
    "layout_guessed",
    "miscounted",
    "not_integers",
    "numbered_first_row",
    "self_loops",
    "several_problems",
    "several_right_hand_sides",
    "several_sets",
    "similar_labels",
    "split_variables",
    "title_skipped",
    # mhar
    "few_draws",
    "loops",
    "nearly_infeasible",
    "precision",
    "single_point",
    "start_moved",
    # multiway
    "close_ranks",
    "exact_variance_unavailable",
    "residual_grew",
    "unsteady_error",
    "unvisited_components",
    # pns
    "flat_tail",
    "heavy_tails",
    "undefined_density",
]

WarningCode = FailedCheck | Remark

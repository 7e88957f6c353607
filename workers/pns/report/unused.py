"""The warning about options that had no effect."""

from workers.context import Context
from workers.pns.tune.plan import Plan


def warn_of_unused(plan: Plan, context: Context) -> None:
    method, options, searching = plan.method, plan.options, plan.options.goal == "optimize"
    unused = {
        "beta": searching and options.beta != 1,
        "burn_in": searching and options.burn_in,
        "burn_in_jumps": searching and options.burn_in_jumps,
        "tempering": searching and options.tempering and not method.tempered,
        "leaps": options.leaps and not method.scheme.leaping,
        "step_size": options.step_size and not plan.model.continuous,
        "set_size": options.set_size and not method.scheme.partial,
        "sets": options.sets and not method.scheme.partial,
        "block_steps": options.block_steps and (searching or not method.scheme.partial),
    }
    if names := [name for name, is_unused in unused.items() if is_unused]:
        context.warn(
            "unused_option",
            f'With the goal "{options.goal}" and the algorithm "{method.algorithm}" on this '
            f"model, these options have no effect: {', '.join(names)}.",
        )

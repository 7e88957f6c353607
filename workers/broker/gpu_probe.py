"""Runs real kernels on each GPU, or on the one whose number is given, and prints how that went.

Torch also counts GPUs that it has no code for, so only running something shows which it can use.
Each line is JSON: the GPU's number, and its fault or null.
"""

import json
import sys

SIZE = 8


def _fault(index: int) -> str | None:
    import torch

    try:
        ones = torch.ones(SIZE, SIZE, device=f"cuda:{index}")
        total = (ones @ ones).sum().item()
    except Exception as error:
        return str(error).strip().partition("\n")[0] or type(error).__name__
    return None if total == SIZE**3 else "it multiplied two matrices wrongly"


def main() -> None:
    import torch

    for index in range(torch.cuda.device_count()):
        if sys.argv[1:] in ([], [str(index)]):
            print(json.dumps([index, _fault(index)]), flush=True)


if __name__ == "__main__":
    main()

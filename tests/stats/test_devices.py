import subprocess
import sys

import numpy as np
import pytest
import torch

from schemas.errors import Refusal
from workers import devices
from workers.context import Context, Limits

GPUS = torch.cuda.device_count()
DEVICES = [
    "cpu",
    pytest.param("cuda:0", marks=pytest.mark.skipif(not GPUS, reason="needs a CUDA GPU")),
]


def test_sizing_for_the_cpu_does_not_import_torch():
    code = (
        "import sys; from workers import devices; from workers.context import Context\n"
        "devices.chains_that_fit(Context(), 8, 64)\n"
        "sys.exit('torch' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("each", "fixed", "expected"), [(10, 0, 3000), (1000, 0, 256), (1000, 4e5, 64), (1e9, 0, 1)]
)
def test_chains_follow_the_memory(each, fixed, expected):
    context = Context(limits=Limits(memory_bytes=10**6))
    assert devices.chains_that_fit(context, each, 3000, fixed) == expected


@pytest.mark.parametrize("device", DEVICES)
def test_tiles_are_halved_after_a_real_failure_to_allocate_and_cover_every_chain(device):
    def work(tile):
        torch.empty(2**60 if tile.stop - tile.start > 30 else 1, dtype=torch.int8, device=device)
        return range(100)[tile]

    context = Context(device=device)
    tiles, size = devices.in_tiles(work, 100, 1024, context)
    assert [chain for tile in tiles for chain in tile] == list(range(100))
    assert size == 25
    assert [notice.code for notice in context.warnings] == ["device_memory"]


def test_a_short_last_tile_does_not_shrink_the_size():
    assert devices.in_tiles(lambda tile: tile.stop, 10, 4, Context()) == ([4, 8, 10], 4)


def test_halving_gives_up_at_one_chain_and_lets_other_errors_through():
    def full(size):
        raise torch.OutOfMemoryError("CUDA")

    with pytest.raises(Refusal, match="Not even one chain") as caught:
        devices.halving(full, 5, Context())
    assert caught.value.code == "out_of_memory"
    with pytest.raises(RuntimeError, match="size"):
        devices.halving(lambda size: torch.ones(2) + torch.ones(3), 4, Context())


@pytest.mark.parametrize("device", DEVICES)
def test_a_generator_goes_on_from_its_state(device):
    def draw(generator):
        return torch.rand(100, generator=generator, device=device).tolist()

    generator = devices.open_generator(device, devices.seed_generator(device, 7, "walk", 0))
    first = draw(generator)
    state = devices.generator_state(generator)
    assert draw(generator) == draw(devices.open_generator(device, state)) != first
    for other in [(8, "walk", 0), (7, "walk", 1)]:
        assert draw(devices.open_generator(device, devices.seed_generator(device, *other))) != first


def test_the_state_of_another_device_seeds_a_fresh_stream():
    states = [np.arange(start, start + 16, dtype=np.uint8) for start in (0, 0, 1)]
    one, again, other = (devices.open_generator("cpu", state).initial_seed() for state in states)
    assert one == again != other


def test_generators_serve_the_meta_device():
    generator = devices.open_generator("meta", devices.seed_generator("meta", 1))
    assert torch.rand(3, generator=generator, device="meta").is_meta


@pytest.mark.parametrize("device", DEVICES)
def test_copies_share_no_memory(device):
    array = np.arange(6.0).reshape(2, 3)[:, ::-1]
    tensor = devices.to_device(array, device).add_(1)
    back = devices.to_host(tensor)
    tensor.zero_()
    np.testing.assert_array_equal(back, array + 1)

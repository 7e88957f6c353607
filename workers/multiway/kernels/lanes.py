"""The sizes of the torch kernel, which tuning must know without loading torch."""

# Enough walks side by side to hide torch's overhead per call, and to fill a GPU.
CPU_WIDTH, GPU_WIDTH = 2**13, 2**18
# The lanes in use are the whole width, divided by a power of `NARROWING`.
NARROWING, NARROWEST = 4, 128
# A batch has at least so many walks for each lane that it starts in, and at most so many.
WALKS_PER_LANE, QUEUE_PER_LANE = 4, 32
# Steps between two looks at the lanes, which make the host wait for the device.
BLOCK_STEPS = 8
# One step launches so many kernels, which read and write so many bytes for each lane, if a
# scattered read costs a whole sector of memory.
STEP_LAUNCHES, STEP_BYTES = 52, 1200

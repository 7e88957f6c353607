import gzip

from hypothesis import given, settings
from hypothesis import strategies as st

from app.bodies import PIECE_BYTES, Unzipper


@settings(max_examples=30)
@given(
    sizes=st.lists(
        st.sampled_from([0, 7, PIECE_BYTES, PIECE_BYTES + 1, 3 * PIECE_BYTES]), max_size=3
    ),
    step=st.integers(1, 5000),
)
def test_members_of_any_size_expand_whole_however_they_arrive(sizes, step):
    members = [bytes([index]) * size for index, size in enumerate(sizes)]
    zipped, unzipper = b"".join(map(gzip.compress, members)), Unzipper(sum(sizes), "LIMIT")
    arriving = [zipped[start : start + step] for start in range(0, len(zipped), step)]
    pieces = [piece for data in arriving for piece in unzipper.expand(data)]
    assert b"".join(pieces) == b"".join(members)
    assert all(len(piece) <= PIECE_BYTES for piece in pieces)

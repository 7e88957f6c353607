import pytest

from tests.deployment.cluster import BUCKET, CREDENTIALS, S3Server
from workers.broker import s3


def test_objects_of_any_size_are_read_whole(tmp_path, monkeypatch):
    for name, text in CREDENTIALS.items():
        monkeypatch.setenv(name, text)
    monkeypatch.setattr(s3, "PART_BYTES", 100)
    with S3Server(tmp_path) as server:
        server.create_bucket()
        storage = s3.S3Storage(f"s3://{BUCKET}", server.url, patience=1)
        for size in (0, 1, 100, 101, 250):
            storage.put(f"size-{size}", contents := bytes(range(size)))
            with storage.reading(f"size-{size}") as path:
                assert path.read_bytes() == contents
        with pytest.raises(FileNotFoundError), storage.reading("absent"):
            pass

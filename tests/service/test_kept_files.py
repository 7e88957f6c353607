"""What a worker keeps between jobs.

Whether a job read its file shows when the stored bytes are spoilt behind the service's back.
"""

import pytest

from tests.support.service import Api, Service

GRAPH = b"My site\nfrom,to\nhome,shop\nshop,blog\nblog,home\nhome,blog\nhome,blog\n"
FILES = {
    "multiway": ("site.csv", GRAPH),
    "mhar": ("box.lp", b"min\n x\nst\n c: x + y <= 1\ngeneral\n y\nend\n"),
    "pns": ("pair.qubo", b"p qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 4\n"),
}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("kept"), api_keys="first,second") as running:
        yield running


def request(kind, file):
    problem = {"type": "pagerank", "graph": file} if kind == "multiway" else file
    return {"kind": kind, "problem": problem, "seed": 1}


def spoilt(service, api, kind):
    name, contents = FILES[kind]
    file = api.upload(contents, name)
    (service.folder / "data/storage/files" / file["file"]).write_bytes(b"")
    return file


def outcome(done):
    arrays = [done.download(array["name"]) for array in done.result["arrays"]]
    return done.result | {"timings": None}, arrays


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_read_once_for_its_owner_while_it_exists(service, kind):
    name, contents = FILES[kind]
    file = service.upload(contents, name)
    first = service.run(request(kind, file))
    again = spoilt(service, service, kind)
    assert outcome(service.run(request(kind, again))) == outcome(first)

    stranger = Api(service.url, "second")
    with stranger.http:
        theirs = spoilt(service, stranger, kind)
        assert stranger.failure(request(kind, theirs))["code"] == "unreadable_file"

    for one in (file, again):
        service.http.delete(f"/v1/files/{one['file']}").raise_for_status()
    assert (
        service.failure(request(kind, spoilt(service, service, kind)))["code"] == "unreadable_file"
    )

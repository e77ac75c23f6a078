import base64
import json
import random
import tracemalloc
import zlib
from contextlib import suppress

import pytest

from rgather import Edge, InputError, LimitError, Tree, Vertex
from rgather.formats.link import MAX_LENGTH, MAX_UNPACKED, View, pack_tree, read_link, write_link
from rgather.generate import SHAPES, generate
from rgather.model.settings import Settings

TREE = Tree(
    [
        Vertex("007", 3, True, 2.5, "<b>*x* Mühle 🌊", -1.25, 0.1),
        Vertex("NA", 0, False, 0, "", 1e100, 1e-300),
        Vertex("c", 10**8, True),
    ],
    [Edge("c", "007", 0.1 + 0.2), Edge("NA", "007", 0)],
    root="NA",
    name="A & B",
)
SETTINGS = {
    "r": 3,
    "variant": "min-max",
    "method": "ptas",
    "epsilon": 0.1,
    "outliers": "3.5%",
    "max_open": 2,
    "time_limit": 45.0,
}
VIEW = View(Settings(**SETTINGS), "radial", "gone", {"probe": 2, "cluster": "007"}, {"search": 4})
VERSION_1 = (
    "1.eJwdjl0KgzAQhO8y0LdU0lop5DKy1UUX8keStoJ49259nGHmm9lRuTWJS4XbUeB6gw8VodjgECReA20wCNzWNKuVG1XVnKv4FO"
    "FsdzNI7-aFizLQd8Pln6dtTJk1cDdoEnj0EkSZj6Gzh8Fc6KurWig0C3mtVArZszpLiqx6WpNMfP7KJb34RE3-XRvrT1j7hIJU5T"
    "NTmcq06sBx_ACCl0QQ.eJxVjkEKwjAQRa9SZuGipiVpFaGIUPd6gSLS1rEtxESSFiriBcQ7eBF3XsgjOCmKOKvJ-zPzcgaVHxASS"
    "L2RtwQGRuuWnuuU-mYHSQacz6gfQAkbBp1FYymIGWeCf4r4Pi8b2bQnioSLCOkjqm2pLV3MonBK1A3KvEDpLs-Lhd_73ur5qCV6r"
    "_vtSg5gqpOSxnoaCUQYTZnAMYm-3Al4KIgG8Y9a3ZkSnWdwtLmp0Gk5C9xPJKqqrYfNmP_XhBYub4Z4SQk"
)


def pack(raw):
    return base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip("=")


def parts():
    return [json.loads(zlib.decompress(base64.urlsafe_b64decode(p + "=="))) for p in VERSION_1.split(".")[1:]]


def test_a_version_1_link_opens_whole():
    assert read_link(VERSION_1) == (TREE, VIEW)
    assert read_link(VERSION_1 + ").") == (TREE, VIEW)


@pytest.mark.parametrize(
    "tree", [TREE, Tree([Vertex("a")], []), *(generate(s, 300, decimals=3) for s in SHAPES)]
)
def test_a_link_reads_back_equal(tree):
    read, view = read_link(write_link(pack_tree(tree), VIEW))
    assert (read, read.edges, view) == (tree, tree.edges, VIEW)


@pytest.mark.parametrize(
    "tree",
    [generate("random", 1500), generate("star", 4000), Tree([Vertex("a" * MAX_UNPACKED)], [])],
    ids=["too long", "too many vertices", "too large unpacked"],
)
def test_no_link_is_written_that_could_not_be_opened(tree):
    with pytest.raises(LimitError, match="too big for a link"):
        write_link(pack_tree(tree), VIEW)


def test_a_newer_link_asks_for_an_upgrade():
    with pytest.raises(InputError, match=r"version 2.*Upgrade"):
        read_link("2.anything at all")


def test_a_link_cut_anywhere_is_refused():
    for end in range(len(VERSION_1)):
        with pytest.raises(InputError, match="cut short"):
            read_link(VERSION_1[:end])


def test_a_damaged_link_is_refused_or_still_the_same():
    rng = random.Random(0)
    for _ in range(2000):
        at = rng.randrange(len(VERSION_1))
        text = VERSION_1[:at] + rng.choice(["", *"aZ09-_.=% é\0"]) + VERSION_1[at + rng.randrange(3) :]
        with suppress(InputError):
            assert read_link(text) == (TREE, VIEW)


def test_nonsense_under_a_good_checksum_raises_only_input_errors():
    rng, refused = random.Random(0), 0
    junk = [None, True, -1, 10**400, 0.5, float("nan"), "", "x", "\ud800", "200%", [], [[]], {}, {"a": []}]
    for _ in range(2000):
        holder = data = parts()
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], dict | list) or rng.random() < 0.2:
                break
            holder = holder[key]
        holder[key] = rng.choice(junk)
        try:
            tree, view = read_link("1." + ".".join(pack(json.dumps(part).encode()) for part in data))
        except InputError:
            refused += 1
        else:
            assert read_link(write_link(pack_tree(tree), view))[0] == tree
    assert refused > 1000


@pytest.mark.parametrize("raw", [b" " * 5_500_000, b"[" * 500_000], ids=["huge", "deep"])
def test_unpacking_is_bounded(raw):
    text = f"1.{VERSION_1.split('.')[1]}.{pack(raw)}"
    assert len(text) < MAX_LENGTH
    tracemalloc.start()
    with pytest.raises(InputError):
        read_link(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * MAX_UNPACKED


def test_a_link_that_lacks_a_setting_gets_its_default():
    view, tree = parts()
    del view["settings"]["max_open"]
    text = "1." + ".".join(pack(json.dumps(part).encode()) for part in (view, tree))
    assert read_link(text)[1].settings == Settings(**SETTINGS | {"max_open": None})

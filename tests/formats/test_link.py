import base64
import json
import random
import tracemalloc
import zlib
from contextlib import suppress
from dataclasses import replace

import pytest

from rgather import Edge, InputError, LimitError, Tree, Vertex
from rgather.formats.link import COPY, MAX_LENGTH, MAX_UNPACKED, View, pack_tree, read_link, write_link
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
VERSION_2 = (
    "2.eJwtT1tqwzAQvMtA_lSjNjUBXSWUsJU3sUCyhLRJHYLv3pXJ58zOzuOFxiJhuTW4Fyrc0eBBNdAicCg1ryEFeX4kWmGQWOY89Y"
    "NQU8ylhZgXODt8GuS7xMBVnXAcxkPX03rJhVXwZSAh8SV2O7jvcbCdmZ5wV4qNVXtv8hafYe0JP2_Ox9y4k75Tngp5bQQ32s1gqv"
    "Sn7TWy0hQoamijVKI-4JYXVuznHDzv-3TPL-9lfFRr1r17lBopKrumMVU_a8Vt-wers1vr.eJxVj1GKwkAMhq9S8uCDOy0zrSKIL"
    "Ljv7gVEZBxjLYwdaaegLHsB8Q5eZN_2Qh7Bf0ZFzFPy5U_-5IdqvWMa0zTpJV8kqHHOo_yeIq_WNJ6TlCPkERhaCOpablo0CiGFk"
    "o8A32hT2cof0VKhBeT2XC-Na7FxnmdD0CC0esU2bJ6sPvuHfjL7_9taTq6X8wkeJOrOWsgOkKQqy4dC8QeMnjwYyEyBpsWLtq5rD"
    "Aef6OF1U3KwlSINl1iuS7-Nk4V8j0EcMJ1f8rpkfJaj0nt8E38Z3C0g-r0B82VU7w"
)
NEWER_TREE = replace(
    TREE,
    vertices=[replace(v, capacity=c) for v, c in zip(TREE.vertices, (40, None, 0), strict=True)],
    cut_edges=2,
)
NEWER = {"variant": "proximity-max", "tidy": False, "must_open": ["007"], "must_close": ["c"], "capacity": 50}


def pack(raw):
    return base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip("=")


def parts(text=VERSION_1):
    return [json.loads(zlib.decompress(base64.urlsafe_b64decode(p + "=="))) for p in text.split(".")[1:]]


def test_a_version_1_link_opens_whole():
    assert read_link(VERSION_1) == (TREE, VIEW)
    assert read_link(VERSION_1 + ").") == (TREE, VIEW)


def test_a_version_2_link_opens_whole():
    tree, view = read_link(VERSION_2)
    assert (tree, tree.cut_edges, view) == (
        NEWER_TREE,
        2,
        replace(VIEW, settings=Settings(**SETTINGS | NEWER)),
    )


def test_a_link_with_nothing_new_is_written_as_version_1_was():
    text = write_link(pack_tree(TREE), VIEW)
    assert (text[:2], parts(text)) == ("1.", parts())


@pytest.mark.parametrize(
    ("tree", "view"),
    [
        (replace(NEWER_TREE, cut_edges=0), VIEW),
        (replace(TREE, cut_edges=1), VIEW),
        *((TREE, replace(VIEW, settings=Settings(**SETTINGS | {name: NEWER[name]}))) for name in NEWER),
        *((TREE, replace(VIEW, choices={"rival": json.dumps({name: NEWER[name]})})) for name in NEWER),
    ],
)
def test_whatever_version_1_would_drop_or_misread_makes_version_2(tree, view):
    text = write_link(pack_tree(tree), view)
    read, read_view = read_link(text)
    assert (text[:2], read, read.cut_edges, read_view) == ("2.", tree, tree.cut_edges, view)


def test_options_that_were_idle_in_a_version_1_link_do_not_change_its_plans():
    view, tree = parts()
    view["settings"]["variant"], view["choices"] = "min-sum", {"rival": '{"variant": "min-max"}'}
    view = read_link("1." + ".".join(pack(json.dumps(part).encode()) for part in (view, tree)))[1]
    assert (view.settings.outliers, view.settings.max_open) == (0, None)
    assert view.settings.updated(json.loads(view.choices["rival"])) == VIEW.settings


def test_a_browsers_copy_has_room_for_what_a_link_has_not():
    tree = generate("random", 4000, decimals=3)
    text = write_link(pack_tree(tree, COPY), VIEW, COPY)
    assert read_link(text, COPY) == (tree, VIEW)
    with pytest.raises(InputError, match="This link is damaged"):
        read_link(text)


@pytest.mark.parametrize(
    ("part", "change", "reason"),
    [(0, {"steps": dict.fromkeys(range(2000), 1)}, "damaged"), (1, {"name": "a" * 90_000}, "the limit is")],
)
def test_a_short_link_cannot_bring_endless_choices_or_names(part, change, reason):
    data = parts()
    data[part] |= change
    text = "1." + ".".join(pack(json.dumps(each).encode()) for each in data)
    assert len(text) < MAX_LENGTH
    with pytest.raises(InputError, match=reason):
        read_link(text)


@pytest.mark.parametrize(
    "tree", [TREE, Tree([Vertex("a")], []), *(generate(s, 300, decimals=3) for s in SHAPES)]
)
def test_a_link_reads_back_equal(tree):
    read, view = read_link(write_link(pack_tree(tree), VIEW))
    assert (read, read.edges, view) == (tree, tree.edges, VIEW)


@pytest.mark.parametrize(
    "tree",
    [generate("random", 1500), generate("star", 4000), Tree([Vertex("a", label="a" * MAX_UNPACKED)], [])],
    ids=["too long", "too many vertices", "too large unpacked"],
)
def test_no_link_is_written_that_could_not_be_opened(tree):
    with pytest.raises(LimitError, match="too big for a link"):
        write_link(pack_tree(tree), VIEW)


def test_a_newer_link_asks_for_an_upgrade():
    with pytest.raises(InputError, match=r"version 4.*Upgrade"):
        read_link("4.anything at all")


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
        holder = data = parts(VERSION_2)
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], dict | list) or rng.random() < 0.2:
                break
            holder = holder[key]
        holder[key] = rng.choice(junk)
        try:
            tree, view = read_link("2." + ".".join(pack(json.dumps(part).encode()) for part in data))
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

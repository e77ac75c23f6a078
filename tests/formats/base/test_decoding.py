import gzip

import pytest

import rgather
from rgather import InputError, LimitError
from rgather.formats.base.decoding import MAX_BYTES
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote


def table(*names):
    return "source,target,length\r\n" + "".join(f"hub,{name},1\r\n" for name in names)


def leaves(tree):
    return tuple(v.id for v in tree.vertices[1:])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess(noted, read, encoding):
    tree = read(table("Mühle", "東京").encode(encoding))
    assert leaves(tree) == ("Mühle", "東京")
    assert not noted(tree, ReadNote.ENCODING_GUESSED)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Mühle", "Café", "São João", "Größe", "L’Île")),
        ("cp1250", ("Łódź", "Kraków", "Wrocław")),
        ("mac-roman", ("Mühle", "Café")),
        ("cp850", ("Mühle", "Café", "Köln")),
        ("cp1251", ("Москва", "Казань", "Самара", "Новгород")),
        ("cp932", ("東京", "さいたま", "横浜", "名古屋")),
        ("gbk", ("北京", "上海", "广州", "成都", "天津")),
        ("cp949", ("서울", "부산", "대구", "인천")),
    ],
)
def test_code_pages_are_guessed_and_reported(noted, read, encoding, names):
    tree = read(table(*names).encode(encoding))
    assert leaves(tree) == names
    assert noted(tree, ReadNote.ENCODING_GUESSED)


def test_the_option_overrides_the_guess(read):
    assert leaves(read(table("Şile").encode("cp1254"), encoding="cp1254")) == ("Şile",)


def test_a_table_of_vertices_in_another_encoding(reading):
    files = (table("Mühle"), "id,users\nMühle,4\n".encode("cp1252"))
    first = reading(*files)
    assert first.tree.users == 4
    assert reading(*files, encoding=first.understood.choices["encoding"].value).tree == first.tree


def test_a_stray_byte_in_utf_8(read):
    assert leaves(read(table("Mühle", "Köln").encode() + b"hub,Caf\xe9,1")) == ("Mühle", "Köln", "Café")


def test_gzip(read):
    assert leaves(read(gzip.compress(table("a").encode()))) == ("a",)


def test_the_limit_on_bytes(read):
    data = b" " * (MAX_BYTES + 1)
    for content in (data, gzip.compress(data, 1)):
        with pytest.raises(LimitError, match="50 MB"):
            read(content)


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (b" \n", {}, (Fault.EMPTY, None, None)),
        (bytes(range(256)), {}, (Fault.NO_TREE, None, None)),
        (b"\xd0\xcf\x11\xe0\xa1", {}, (Fault.UNSUPPORTED, None, None)),
        (b"\x00\x00\x27\x0a", {}, (Fault.UNSUPPORTED, None, None)),
        (b"a,b", {"encoding": "klingon"}, (Fault.ENCODING, "encoding", None)),
        (b"a,\xe9", {"encoding": "utf-8"}, (Fault.ENCODING, "encoding", None)),
    ],
)
def test_refusals(parts, data, options, expected):
    assert parts(data, **options) == expected


def test_read_tree_goes_by_content_and_refuses_bad_paths(tmp_path):
    path = tmp_path / "valley.csv"
    path.write_text("(a:1,b:2);")
    tree = rgather.read_tree(path, users="all", tree=1)
    assert (tree.name, tree.users) == ("valley", 3)
    for bad in (tmp_path, tmp_path / "missing", None):
        with pytest.raises(InputError, match=r"Cannot read|path"):
            rgather.read_tree(bad)
    with pytest.raises(InputError, match="no option 'lenght'"):
        rgather.read_tree(path, lenght="x")

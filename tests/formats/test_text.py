import gzip

import pytest

from wakedb.errors import InputError
from wakedb.formats.text import decode, read_text


@pytest.fixture
def read(tmp_path):
    def run(data, **options):
        (tmp_path / "file").write_bytes(data)
        return read_text(tmp_path / "file", **options)

    return run


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read, encoding, end):
    text = "半径,θ [°],vx\n0.7,10,0.512\n"
    assert read(text.replace("\n", end).encode(encoding)) == text


@pytest.mark.parametrize("text", ["angle [°]", "Modèle à échelle réduite – été", "Größe"])
def test_windows_1252_is_not_taken_for_japanese(read, text):
    assert read(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("name", "encoding", "assumed"),
    [
        ("远洋油轮", "gbk", "GBK"),
        ("船模试验", "gbk", "GBK"),
        ("유조선 모형", "cp949", "EUC-KR"),
        ("日本丸", "cp932", "Shift-JIS"),
        ("Größe", "cp1252", "Windows-1252"),
        ("さくら丸", "cp932", None),
        ("θ [°]", "cp932", None),
        ("10° ±1", "cp1252", None),
        ("远洋油轮", "utf-8", None),
    ],
)
def test_a_guessed_encoding_is_named_with_what_it_gave(name, encoding, assumed):
    text, notes = decode(f"id,name\r\n7,{name}\r\n".encode(encoding), name="ships.csv")
    assert text == f"id,name\n7,{name}\n"
    assert len(notes) == bool(assumed)
    assert all(assumed in note and f"line 2 reads {name!r}" in note for note in notes)


@pytest.mark.parametrize(("name", "encoding"), [("Волга", "cp1251"), ("Łódź", "cp1250")])
def test_other_code_pages_are_never_garbled_silently(name, encoding):
    assert "save the file as UTF-8" in decode(name.encode(encoding), name="ships.csv").notes[0]


def test_gzip_and_its_limit(read):
    packed = gzip.compress(b"1" * 5000)
    assert read(packed) == "1" * 5000
    with pytest.raises(InputError, match="over the limit"):
        read(packed, max_bytes=1000)
    with pytest.raises(InputError, match="cut short"):
        read(packed[:-10])


@pytest.mark.parametrize(
    ("data", "pattern"),
    [
        (b"\xef\xbb\xbf \n", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"1,2\n\0\0\0\0\0\0", "binary or damaged"),
        ("1,2\n".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text(read, data, pattern):
    with pytest.raises(InputError, match=pattern):
        read(data)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)

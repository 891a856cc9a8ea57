"""Tab-separated tables."""

from bench.tsv import read_tsv


def test_a_table_from_a_spreadsheet_is_read(tmp_path):
    path = tmp_path / "answers.tsv"
    path.write_bytes(b"\xef\xbb\xbffile\tmodels\tnote\r\na.cnf\t7\tcaf\xe9\r\n")
    [row] = read_tsv(path, ["file"])
    assert (row["file"], row["models"]) == ("a.cnf", "7")

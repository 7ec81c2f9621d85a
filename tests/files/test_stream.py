import json

import numpy as np
import pandas as pd

from shipmodel.files.stream import csv_chunks, json_chunks


def test_long_and_empty_parts_make_one_table():
    parts = [pd.DataFrame(), pd.DataFrame({"n": range(12_000)}), pd.DataFrame({"n": [12_000]})]
    assert json.loads(b"".join(json_chunks(["n"], parts))) == [{"n": n} for n in range(12_001)]
    lines = b"".join(csv_chunks(["n"], parts)).decode("utf-8-sig").split()
    assert lines == ["n", *map(str, range(12_001))]


def test_a_negative_number_stays_a_number_and_infinity_is_not_known():
    parts = [pd.DataFrame({"t": [-1.5, np.inf, -1e-9], "text": ["-1.5", None, "a\rb"]})]
    text = b"".join(csv_chunks(["t", "text"], parts)).decode("utf-8-sig")
    assert text == 't,text\r\n-1.5,\'-1.5\r\n,\r\n0.0,"a\rb"\r\n'
    assert [row["t"] for row in json.loads(b"".join(json_chunks(["t"], parts)))] == [-1.5, None, 0]
